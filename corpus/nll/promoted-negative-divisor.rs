// A division is promoted unless its divisor may be 0 or -1.
//@ kind: none
fn safe() -> &'static i32 { &(4 / -2) }
fn may_overflow(n: i32) -> &'static i32 { &(n / -1) } //~ nll: end-while-borrowed
fn main() {}
