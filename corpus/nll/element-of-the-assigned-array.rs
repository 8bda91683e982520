// A later element that has exactly the wanted type is moved, where the first would be reborrowed.
//@ kind: none
fn first(n: &mut u32) {
    let mut all = [&mut 0, &mut 1];
    all = [all[1], n];
}
fn later(n: &mut u32) {
    let mut all = [&mut 0, &mut 1];
    all = [n, all[1]]; //~ nll: move-out
}
fn main() {}
