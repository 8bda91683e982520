// An `FnMut` that is called as an `FnOnce` is dropped after the call.
//@ kind: none
//@ nll: accept
//@ run: value
//@ output: 2
//@ output: 7
struct Loud(u32);
impl Drop for Loud {
    fn drop(&mut self) {
        println!("{}", self.0);
    }
}
fn once(call: impl FnOnce() -> u32) -> u32 { call() }
fn main() {
    let mut loud = Loud(1);
    println!(
        "{}",
        once(move || {
            let whole = &mut loud;
            whole.0 += 1;
            7
        })
    );
}
