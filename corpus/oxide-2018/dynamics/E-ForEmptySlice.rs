// The body does not run.
//@ oxide-2018: accept
//@ run: value
//@ output: 9

fn main() {
    let a = [1u32, 2];
    for n in &a[1..1] { println!("{}", n); }
    println!("{}", 9);
}
