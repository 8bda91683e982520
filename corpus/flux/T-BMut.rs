// A `&mut` is reborrowed at its own type.

#[flux::sig(fn(&mut i32{v: v > 0}))]
fn accepted(x: &mut i32) {
    let r = &mut *x;
    *r = 1;
}

#[flux::sig(fn(&mut i32{v: v > 0}))]
fn refused(x: &mut i32) {
    let r = &mut *x;
    *r = 0; //~ flux: T-Ass
}
