// What follows from a refused move is a part of the first mistake.
//@ kind: none
//@ nll: reject
fn main() {
    let single = (Box::new(true),);
    let _ = || if let (_taken,) = single {};
    single.0;
    single;
}
