// A shared reference of exactly the wanted type is not reborrowed, so the closure captures the variable.
//@ kind: none
fn keep<'a>(mut view: &'a u32, other: &'a u32) {
    let get = || -> &'a u32 { view };
    view = other; //~ nll: assign-while-borrowed
    get();
}
fn main() {}
