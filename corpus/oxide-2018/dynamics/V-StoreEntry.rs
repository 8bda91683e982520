// Each place in the context has a value of its type, also after its neighbour has left.
//@ oxide-2018: accept
//@ run: value
//@ output: 2

struct S(u32);

fn main() {
    let t = (S(1), S(2));
    drop(t.0);
    println!("{}", (t.1).0);
}
