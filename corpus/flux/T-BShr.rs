// A shared borrow may have any type above that of its referent.

#[flux::sig(fn(&mut i32{v: v > 1}) -> &i32{v: v > 0})]
fn accepted(x: &mut i32) -> &i32 {
    &*x
}

#[flux::sig(fn(&mut i32{v: v > 1}) -> &i32{v: v > 2})]
fn refused(x: &mut i32) -> &i32 {
    &*x //~ flux: S-Ex
}
