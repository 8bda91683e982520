// The body runs for each element in the range.
//@ oxide-2018: accept
//@ run: value
//@ output: 2
//@ output: 3

fn main() {
    let a = [1u32, 2, 3];
    for n in &a[1..3] { println!("{}", n); }
}
