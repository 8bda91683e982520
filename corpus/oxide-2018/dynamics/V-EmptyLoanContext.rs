// A program that borrows nothing keeps the loan context empty.
//@ oxide-2018: accept
//@ run: value
//@ output: 2

fn main() {
    let mut a = 1u32;
    a = a + 1;
    println!("{}", a + 0);
}
