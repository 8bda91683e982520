// The loan has it all. The pointer is typed by T-PointerMut.
//@ oxide-2018: accept
//@ run: value
//@ output: 5

fn main() {
    let mut a = 4u32;
    let r = &mut a;
    *r = 5;
    println!("{}", *r);
}
