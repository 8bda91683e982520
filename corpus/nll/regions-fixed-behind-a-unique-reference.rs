// A type argument that is inferred behind `&mut` has the very regions of that place, so a later element is moved.
//@ kind: none
fn invariant<'a>(pair: &mut [&'a mut u32; 2], first: &'a mut u32, second: &'a mut u32) {
    std::mem::replace(pair, [first, second]);
    let _again = second; //~ nll: use-of-moved
}
fn inferred() {
    let mut pair = [Box::leak(Box::new(1)), Box::leak(Box::new(2))];
    let view = &mut pair;
    std::mem::replace(&mut *view, [Box::leak(Box::new(3)), view[0]]); //~ nll: move-out //~ nll: move-while-borrowed
}
fn main() {}
