// A `&mut` is invariant.

#[flux::sig(fn(&mut i32{v: v > 0}))]
fn keep(x: &mut i32) { *x = 9; }

#[flux::sig(fn(&mut i32{v: v >= 1}))]
fn accepted(x: &mut i32) {
    keep(x);
}

#[flux::sig(fn(&mut i32{v: v > 1}))]
fn refused(x: &mut i32) {
    keep(x); //~ flux: S-Mut
}
