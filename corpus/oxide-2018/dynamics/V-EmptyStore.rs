// A program starts with no place in the store.
//@ oxide-2018: accept
//@ run: value
//@ output: 1

fn main() {
    println!("{}", 1);
}
