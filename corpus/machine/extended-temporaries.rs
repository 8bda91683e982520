// Extension goes by the `ref` that is written, and a failed `let`-`else` ends what it has extended.
//@ kind: none
//@ nll: accept
//@ output: 1
//@ output: 2
//@ output: 3
//@ output: 4
//@ output: 5
struct Loud(u32);
impl Drop for Loud {
    fn drop(&mut self) { println!("{}", self.0); }
}
fn main() {
    let pair = (0, 0);
    let (ref _first, _) = (&pair, Loud(5)).0;
    let _whole @ (ref _part, _) = (pair, Loud(1)).0;
    Loud(2);
    let (ref _kept, 1) = (Loud(3), 0) else { Loud(4); return };
}
