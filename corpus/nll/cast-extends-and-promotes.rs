// A cast is an extending expression, and a cast of a constant is a constant.
//@ kind: none
//@ nll: accept
//@ output: 2
fn lasting() -> &'static &'static [u8] { &(&[1u8, 2] as &[u8]) }
fn main() {
    let view = &mut vec![1u8] as &mut [u8];
    view[0] = lasting()[1];
    println!("{}", view[0]);
}
