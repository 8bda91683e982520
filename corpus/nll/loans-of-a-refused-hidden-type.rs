// Once the result cannot be hidden, its loans are no further mistake.
//@ kind: none
//@ nll: reject
fn slice(list: Vec<&u32>) -> impl Sized { &*list }
fn main() {}
