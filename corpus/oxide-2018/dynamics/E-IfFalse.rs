// The second branch is taken.
//@ oxide-2018: accept
//@ run: value
//@ output: 2

fn main() {
    println!("{}", if false { 1 } else { 2 });
}
