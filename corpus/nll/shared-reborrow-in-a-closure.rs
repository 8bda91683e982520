// A shared reference that is passed on is reborrowed, so a closure captures its referent, unless the lifetimes are the same.
//@ kind: none
fn take<T>(_value: T) {}
fn any(_: &u32) {}
fn lasting(_: &'static u32) {}
fn reborrowed(mut r: &'static u32) {
    let call = || any(r);
    r = &2;
    call();
}
fn copied(mut r: &'static u32) {
    let call = || lasting(r);
    r = &2; //~ nll: assign-while-borrowed
    call();
}
fn by_a_turbofish<'a>(mut r: &'a u32) {
    let call = || take::<&'a u32>(r);
    r = &2; //~ nll: assign-while-borrowed
    call();
}
fn outside_a_closure(mut r: &u32) {
    let unique = &mut r;
    any(r); //~ nll: read-while-borrowed
    take(unique);
}
fn main() {}
