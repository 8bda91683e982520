// The first branch is taken.
//@ oxide-2018: accept
//@ run: value
//@ output: 1

fn main() {
    println!("{}", if true { 1 } else { 2 });
}
