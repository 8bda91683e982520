// A closure drops its captures in the order of their first use: a pattern before its `else`, and a format
// string's arguments as they are written.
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
    let (first, second) = (Some(Loud(1)), Loud(2));
    drop(|| { let Some(_taken) = first else { drop(second); return }; });
    let (third, fourth) = (Box::new(Loud(3)), Box::new(Loud(4)));
    drop(move || println!("{1} {0}", third.0, fourth.0));
}
