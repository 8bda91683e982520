// A `return` after the first is not reborrowed if it has the very type of the result.
//@ kind: none
fn first<'a>(slot: &'a mut &'a mut u32) -> &'a mut u32 {
    return *slot;
}
fn later<'a>(slot: &'a mut &'a mut u32, other: &'a mut u32) -> &'a mut u32 {
    if true { return other; }
    return *slot; //~ nll: move-out
}
fn main() {}
