// A location that is lent as `&mut T` must have the type T, and has no better one afterwards.

#[flux::sig(fn(&mut i32{v: v > 0}))]
fn keep(x: &mut i32) { *x = 9; }

#[flux::sig(fn() -> i32{v: v > 0})]
fn accepted() -> i32 {
    let mut a = 1;
    keep(&mut a);
    a
}

#[flux::sig(fn() -> i32[0])]
fn refused() -> i32 {
    let mut a = 0;
    keep(&mut a); //~ flux: T-BsMut
    a //~ flux: S-Idx
}
