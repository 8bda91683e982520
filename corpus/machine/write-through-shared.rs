// A shared reference only reads.
//@ kind: none
//@ run: fault
fn main() {
    let mut n = 1;
    let r = &n;
    *r = 2; //~ nll: mutability
}
