// Each function breaks two rules with one borrow, and a compiler may report just one.
//@ kind: none
fn tied<'a>(_both: &'a mut &'a mut u32) {}
fn immutable_and_short_lived<'a>(r: &'a mut u32) {
    tied(&mut r); //~ nll: mutability //~ nll: end-while-borrowed
}
fn captured_behind_a_shared_reference(r: &&u32) {
    let _set = || **r = 1; //~ nll: mutability
}
fn main() {}
