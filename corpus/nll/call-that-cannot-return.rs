// A call whose result has no value does not come back.
//@ nll: accept
//@ kind: none
enum Void {}
fn make() -> (u32, Void) {
    loop {}
}
fn after(text: String) {
    drop(text);
    make();
    drop(text);
}
fn main() {}
