// The buffer of a `vec!` is live while its elements are evaluated, and with it every loan that reaches one.
//@ kind: none
fn in_an_array(mut n: u32, which: bool) {
    let r = &mut n;
    let _all = [if which { &mut n } else { r }];
}
fn in_a_vec(mut n: u32, which: bool) {
    let r = &mut n;
    let _all = vec![if which { &mut n } else { r }]; //~ nll: borrow-while-borrowed
}
fn main() {}
