// The place is gone, and the fraction is back.
//@ oxide-2018: accept
//@ run: value
//@ output: 5

fn main() {
    let mut a = 4u32;
    let r = &mut a;
    *r = 5;
    drop(r);
    println!("{}", a);
}
