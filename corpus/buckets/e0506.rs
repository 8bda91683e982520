//@ bucket: e0506
//@ oxide: accept
//@ nll: reject
//@ run: value
// Oxide accepts: the loan of `right` reaches `kept` on one branch only. NLL applies it to both: E0506.
fn coin() -> bool {
    true
}
fn main() {
    let left: u32 = 1;
    let mut right: u32 = 2;
    let mut kept: &u32 = &left;
    let other: &u32 = &right;
    if coin() {
        kept = other;
    } else {
        right = 3;
    }
    let _seen: u32 = *kept;
}
