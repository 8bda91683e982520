// The body runs for each element.
//@ oxide-2018: accept
//@ run: value
//@ output: 1
//@ output: 2

fn main() {
    for n in [1u32, 2] { println!("{}", n); }
}
