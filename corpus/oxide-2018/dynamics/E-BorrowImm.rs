// The loan and the place each have half. The pointer is typed by T-PointerImm.
//@ oxide-2018: accept
//@ run: value
//@ output: 8

fn main() {
    let a = 4u32;
    let r = &a;
    println!("{}", *r + a);
}
