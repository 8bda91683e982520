// The arguments get places, and the body runs.
//@ oxide-2018: accept
//@ run: value
//@ output: 3

fn main() {
    let add = |a: u32, b: u32| a + b;
    println!("{}", add(1, 2));
}
