// One access is one mistake, even if a part of its place is moved and another borrowed.
//@ kind: none
//@ nll: reject
enum E { A, B }
fn main() {
    let mut a = (E::B, E::B);
    let c = || if let (E::B, b) = a {};
    &mut a;
    c;
}
