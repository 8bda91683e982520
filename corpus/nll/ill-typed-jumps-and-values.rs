// A jump in the condition of a `while` needs a label, and a slice is no value.
//@ outcome: agree
fn jumps() {
    while { break; true } {} //~ nll: well-typed
}
fn field(slice: &[u32]) {
    let _ = &(*slice,); //~ nll: well-typed
}
fn tail(slice: &[u32]) {
    let _ = &{ *slice }; //~ nll: well-typed
}
fn main() {}
