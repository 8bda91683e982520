// Each field has its own stack, so the other field is still lent.
//@ kind: none
//@ run: value
//@ output: (3, 4)
fn main() {
    let mut pair = (1, 2);
    let r = &mut pair;
    pair.0 = 3; //~ nll: assign-while-borrowed
    r.1 = 4;
    println!("{:?}", pair);
}
