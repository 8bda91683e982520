// The variable holds the pointer.
//@ oxide-2018: accept
//@ run: value
//@ output: 4

fn main() {
    let a = 4u32;
    let r: &u32 = &a;
    let s: &&u32 = &r;
    println!("{}", **s);
}
