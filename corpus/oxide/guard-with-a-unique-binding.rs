// A guard keeps what is tested from changing, but a `ref mut` binding of it is no change.
//@ oxide: accept
//@ nll: accept
fn main() {
    let mut n = 4;
    match n {
        ref mut small @ 3..=8 if *small > 5 => *small = 0,
        _ => {}
    }
}
