// The branch that assigns is not taken.
//@ kind: none
//@ run: fault
fn take<T>(_value: T) {}
fn coin() -> bool { true }
fn main() {
    let n: u32;
    if !coin() {
        n = 1;
    }
    take(n); //~ nll: use-of-uninitialized
}
