// Fields in order, variables in reverse, temporaries at the end of their statement.
//@ kind: none
//@ nll: accept
//@ run: value
//@ output: 1
//@ output: 2
//@ output: 3
//@ output: 4
//@ output: 5
//@ output: 6
//@ output: 7
struct Loud(u32);
impl Drop for Loud {
    fn drop(&mut self) {
        println!("{}", self.0);
    }
}
fn main() {
    let _pair = (Loud(6), Loud(7));
    let (_a, _b) = (Loud(5), Loud(4));
    let _ = Loud(1);
    let mut kept = Loud(2);
    kept = Loud(3);
}
