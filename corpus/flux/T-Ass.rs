// A write through `&mut` is weak: it must keep the type.

#[flux::sig(fn(&mut i32{v: v > 0}))]
fn accepted(x: &mut i32) {
    *x += 1;
}

#[flux::sig(fn(&mut i32{v: v > 0}))]
fn refused(x: &mut i32) {
    *x -= 1; //~ flux: T-Ass
}
