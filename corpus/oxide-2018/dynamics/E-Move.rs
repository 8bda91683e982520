// A move gives the value of its place.
//@ oxide-2018: accept
//@ run: value
//@ output: 4

struct S(u32);

fn main() {
    let s = S(4);
    let t = s;
    println!("{}", t.0);
}
