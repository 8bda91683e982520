// The owner drops again what was moved through a reference.
//@ kind: none
//@ run: fault
fn take<T>(_value: T) {}
fn main() {
    let mut boxed = Box::new(1);
    let r = &mut boxed;
    take(*r); //~ nll: move-out
}
