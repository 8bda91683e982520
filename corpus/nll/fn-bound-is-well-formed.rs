// The types in an `Fn` bound imply nothing. Those in a closure's signature do.
//@ kind: none
fn declared<'a, T: 'a>(_: impl Fn(&'a T)) {}
fn undeclared<'a, T>(_: impl Fn(&'a T)) {} //~ nll: outlives
fn implied<'a, T>() {
    let _ = |view: &'a T| { let _same: &'a T = view; };
}
fn main() {}
