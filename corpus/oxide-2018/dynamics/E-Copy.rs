// A copy leaves the place as it is.
//@ oxide-2018: accept
//@ run: value
//@ output: 9

fn main() {
    let a = 4u32;
    let mut b = a;
    b += 1;
    println!("{}", a + b);
}
