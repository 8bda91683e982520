// The regions of a call's type arguments are live at the call, so the first loan of `a` has no gap.
//@ kind: none
fn main() {
    let mut a = 0;
    let mut b = (std::cell::Cell::new(&mut a), &mut 0);
    b = (std::cell::Cell::new(b.1), &mut a); //~ nll: borrow-while-borrowed
}
