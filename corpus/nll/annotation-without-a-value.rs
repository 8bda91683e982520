// A written type must be well formed even if nothing ever has it.
//@ kind: none
struct Lasting<T: 'static>(T);
fn declared<T>() {
    let _: Lasting<T>; //~ nll: outlives
}
fn never_reached<T>() {
    Lasting::<T>(panic!()); //~ nll: outlives
}
fn main() {}
