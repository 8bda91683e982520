// What a closure captures, and how it may be called.
//@ kind: none
fn take<T>(_value: T) {}
struct Token(u32);
fn shared(call: impl Fn()) { call() }
fn one_field(pair: &mut (u32, u32)) {
    let mut bump = || pair.0 += 1;
    pair.1 = 2;
    bump();
}
fn whole_box(boxed: Box<(Token, Token)>) {
    let _eat = || take(boxed.0);
    take(boxed.1); //~ nll: use-of-moved
}
fn called_twice(token: Token) {
    let eat = || take(token);
    eat();
    eat(); //~ nll: use-of-moved
}
fn not_declared_mut(n: u32) { let _set = || n = 1; } //~ nll: mutability
fn writes_in_an_fn(mut n: u32) { shared(|| n = 2); } //~ nll: mutability
fn argument_escapes() {
    let mut kept: Option<&u32> = None;
    let _keep = |r: &u32| kept = Some(r); //~ nll: outlives
}
fn capture_escapes(mut n: u32) { let _lend = || &mut n; } //~ nll: outlives
fn main() {}
