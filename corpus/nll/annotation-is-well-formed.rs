// The annotation makes the loan of `n` outlive the outer reference, and so whatever is reborrowed through it.
//@ kind: none
fn main() {
    let (mut n, mut other) = (0, 0);
    let pair: &_ = &(&n, &mut other);
    let _both = (&*pair.1, &mut n); //~ nll: borrow-while-borrowed
}
