// References and sequences are compared by what they hold, and anything else only with its own type.
//@ kind: none
use std::cell::Cell;
fn by_contents<'a, 'b>(left: &mut Vec<&'a u8>, right: &mut Vec<&'b u8>) -> bool { left == right }
fn shortened<'a, 'b>(left: Option<&'a u8>, right: Option<&'b u8>) -> bool { left == right }
fn invariant<'a, 'b>(left: Cell<&'a u8>, right: Cell<&'b u8>) -> bool {
    left == right //~ nll: outlives
}
fn main() {}
