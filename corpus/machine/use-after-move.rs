// A moved value is dead.
//@ kind: none
//@ run: fault
fn take<T>(_value: T) {}
struct Token(u32);
fn main() {
    let token = Token(1);
    take(token);
    take(token); //~ nll: use-of-moved
}
