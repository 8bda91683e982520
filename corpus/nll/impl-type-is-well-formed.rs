// A function may assume the bounds of its `impl`'s type and of its signature, so whoever names it proves them.
//@ kind: none
struct Forever<T: 'static>(T);
impl<T> Forever<T> {
    fn check(_: T) {}
}
fn by_impl() {
    let num = 1;
    Forever::check(&num); //~ nll: end-while-borrowed
}
fn keep<T>(_: &'static T) {}
fn by_pointer<T>() {
    let _pointer: fn(_) = keep::<T>; //~ nll: outlives
}
fn main() {}
