// The second branch is reborrowed after its block has ended, so the loan of `inner` is not live in the result yet.
//@ kind: none
//@ nll: accept
fn main() {
    let mut pair = (0, &0);
    let _ = if true { pair.1 } else {
        let inner = 0;
        pair = (0, &inner);
        &pair.0
    };
}
