// The loan of `n` reaches `part` by the last line, but it has ended before `part` is first assigned.
//@ kind: none
//@ nll: accept
fn main() {
    let mut n = 0;
    let mut pair = (&n, 0);
    let mut part: &u32 = &pair.1;
    n = 1;
    println!("{}", part);
    pair = (&2, 0);
    part = pair.0;
}
