// Before edition 2021 a closure captures whole variables.
//@ kind: none
//@ edition: 2018
fn one_field(mut pair: (u32, u32)) {
    let mut bump = || pair.0 += 1;
    pair.1 = 2; //~ nll: assign-while-borrowed
    bump();
}
fn main() {}
