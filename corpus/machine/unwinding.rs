// A panic drops the operands so far, then the variables.
//@ kind: none
//@ nll: accept
//@ run: panic
//@ output: 1
//@ output: 2
fn take<T>(_value: T) {}
struct Loud(u32);
impl Drop for Loud {
    fn drop(&mut self) {
        println!("{}", self.0);
    }
}
fn main() {
    let _outer = Loud(2);
    take((Loud(1), { panic!("stop") }, Loud(3)));
}
