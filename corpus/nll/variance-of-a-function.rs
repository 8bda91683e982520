// A function's own type has the variance of its signature.
//@ kind: none
fn takes<T>(_: T) {}
fn gives<T>() -> T { panic!() }
fn lasts<T: 'static>(_: T) {}
fn contravariant<'a>() { lasts(takes::<&'a u8>) }
fn covariant<'a>() { lasts(gives::<&'a u8>) } //~ nll: outlives
fn main() {}
