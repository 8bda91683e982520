// Shared writes to a `Cell`, and reads during a reservation, are allowed.
//@ kind: none
//@ nll: accept
//@ run: value
//@ output: (Cell { value: 3 }, 2) [0, 1]
fn main() {
    let pair = (std::cell::Cell::new(1), 2);
    let (r, s) = (&pair, &pair);
    r.0.set(s.0.get() + s.1);
    let mut all = vec![0];
    all.push(all.len());
    println!("{:?} {:?}", pair, all);
}
