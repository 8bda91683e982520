// The body does not run.
//@ oxide-2018: accept
//@ run: value
//@ output: 9

fn main() {
    let a: [u32; 0] = [];
    for n in a { println!("{}", n); }
    println!("{}", 9);
}
