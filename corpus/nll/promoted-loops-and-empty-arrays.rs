// A loop or a `&&` is a constant if one way alone gives its value. Only a whole empty array is promoted for `&mut`.
//@ kind: none
fn counted() -> &'static () { &for _ in 0..1 {} }
fn short(first: bool) -> &'static bool { &(first && panic!()) }
fn left(again: bool) -> &'static () { &while again { break; } } //~ nll: end-while-borrowed
fn bound() -> &'static mut [u32; 0] { let ref mut whole = []; whole }
fn part() -> &'static mut [u32; 0] { &mut ([], 1).0 } //~ nll: end-while-borrowed
fn main() {}
