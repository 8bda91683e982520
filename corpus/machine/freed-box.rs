// Assigning to a box frees the old contents.
//@ kind: none
//@ run: fault
fn main() {
    let mut boxed = Box::new(1);
    let r = &*boxed;
    boxed = Box::new(2); //~ nll: assign-while-borrowed
    println!("{}", r);
}
