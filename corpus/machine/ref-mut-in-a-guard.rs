// A `ref mut` binding is a unique borrow from before its guard on.
//@ kind: none
//@ oxide: reject
//@ run: fault
fn main() {
    let mut n = 0;
    match n {
        ref mut r if n == 0 && *r == 0 => {} //~ nll: read-while-borrowed
        _ => {}
    }
}
