// A guard may not change a reference that a binding is found through.
//@ nll: reject
fn main() {
    let (mut a, mut b) = (1, 2);
    let mut r = &mut a;
    match r {
        &mut ref _seen if { r = &mut b; false } => {} //~ oxide: T-Assign
        _ => {}
    }
}
