// A variable that is only named is captured after those that are used.
//@ edition: 2018
//@ kind: none
//@ nll: accept
//@ output: 1
//@ output: 2
struct Loud(u32);
impl Drop for Loud {
    fn drop(&mut self) { println!("{}", self.0); }
}
fn main() {
    let (named, used) = (Loud(2), Loud(1));
    drop(move || { let _ = named; let _view = &used; });
}
