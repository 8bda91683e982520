// An operator that is given a reference takes the reference, so a closure captures that and not its target.
//@ kind: none
//@ output: 3
fn escapes(step: &i32) -> impl Fn() -> i32 + '_ {
    || -step //~ nll: end-while-borrowed
}
fn converts(text: &str) -> impl Fn() -> String + '_ {
    || String::from(text) //~ nll: end-while-borrowed
}
fn main() {
    let (mut sum, step) = (1, &2);
    (|| sum += step)();
    println!("{}", sum);
}
