// A read through the owner ends a unique borrow.
//@ kind: none
//@ run: fault
fn take<T>(_value: T) {}
fn main() {
    let mut n = 1;
    let r = &mut n;
    take(n); //~ nll: read-while-borrowed
    *r = 2;
}
