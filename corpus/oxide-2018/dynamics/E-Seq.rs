// The first value is thrown away.
//@ oxide-2018: accept
//@ run: value
//@ output: 1
//@ output: 2

fn main() {
    println!("{}", 1);
    7u32;
    println!("{}", 2);
}
