// Nothing can be moved out of an index, so the closure only borrows the array.
//@ kind: none
fn both<T>(_: &u32, _: T) {}
fn main() {
    let boxes = [Box::new(0)];
    both(&boxes[0], || {
        boxes[0]; //~ nll: move-out
    });
}
