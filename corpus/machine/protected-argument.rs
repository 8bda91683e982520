// Neither reference is used, but both are protected for the call.
//@ kind: none
//@ run: fault
fn both(_shared: &u32, _unique: &mut u32) {}
fn main() {
    let mut n = 1;
    let unique = &mut n;
    both(&*unique, unique); //~ nll: borrow-while-borrowed
}
