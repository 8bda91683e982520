// The parts of an assigned tuple are operands until the place is known.
//@ kind: none
//@ nll: accept
//@ output: 1
//@ output: 2
//@ output: 3
//@ output: 4
struct Loud(u32);
impl Drop for Loud {
    fn drop(&mut self) { println!("{}", self.0); }
}
fn main() {
    let mut pairs = [(Loud(3), Loud(4))];
    loop { pairs[{ if true { break } 0 }] = (Loud(2), Loud(1)); }
}
