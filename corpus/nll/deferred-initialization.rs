// A variable must be assigned on every path, and only once unless it is `mut`.
//@ kind: none
fn take<T>(_value: T) {}
fn coin() -> bool { true }
fn right_of_and() {
    let n;
    if coin() && {
        n = 1;
        true
    } {
        take(n);
    }
}
fn after_a_lazy_value() {
    let n;
    let _both = coin() && {
        n = 1;
        true
    };
    take(n); //~ nll: use-of-uninitialized
}
fn after_while_true() {
    let n: u32;
    while true {
        n = 1;
        break;
    }
    take(n); //~ nll: use-of-uninitialized
}
fn twice() {
    let n: u32;
    loop {
        n = 1; //~ nll: mutability
    }
}
fn main() {}
