// Branches do not stop promotion if only one of them gives a value.
//@ kind: none
fn one_value(leave: bool) -> &'static u32 {
    &if leave { panic!() } else { 2 }
}
fn two_values(which: bool) -> &'static u32 {
    &if which { 1 } else { 2 } //~ nll: end-while-borrowed
}
fn main() {}
