// Each kind of access against a loan that is used later.
//@ kind: none
fn take<T>(_value: T) {}
struct Token(u32);
fn read(mut n: u32) {
    let r = &mut n;
    let _copy = n; //~ nll: read-while-borrowed
    take(r);
}
fn borrow(mut n: u32) {
    let r = &n;
    let _unique = &mut n; //~ nll: borrow-while-borrowed
    take(r);
}
fn moved(token: Token) {
    let r = &token;
    take(token); //~ nll: move-while-borrowed
    take(r);
}
fn assign(mut n: u32) {
    let _pair = (&n, {
        n = 2; //~ nll: assign-while-borrowed
        1
    });
}
fn siblings(mut pair: (u32, u32)) {
    let r = &mut pair.0;
    pair.1 = 2;
    take(r);
}
fn pointer_reassigned<'a>(mut r: &'a mut u32, other: &'a mut u32) {
    let inner = &mut *r;
    r = other;
    *r = 1;
    take(inner);
}
fn main() {}
