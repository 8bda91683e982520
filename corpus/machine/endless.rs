// The fuel runs out.
//@ kind: none
//@ nll: accept
//@ run: out-of-fuel
fn main() { loop {} }
