// Indexing a `Vec` takes a `&'r Vec<T>`, so all of `T` must outlive `'r`. Indexing an array demands no such thing.
//@ kind: none
fn both(_: &u32, _: &mut u32) {}
fn vector(mut num: u32) {
    both(&vec![(0, &num)][0].0, &mut num); //~ nll: borrow-while-borrowed
}
fn array(mut num: u32) {
    both(&[(0, &num)][0].0, &mut num);
}
fn main() {}
