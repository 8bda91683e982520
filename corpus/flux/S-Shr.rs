// A shared reference is covariant.

#[flux::sig(fn(&i32{v: v > 0}) -> &i32{v: v >= 0})]
fn accepted(x: &i32) -> &i32 {
    x
}

#[flux::sig(fn(&i32{v: v >= 0}) -> &i32{v: v > 0})]
fn refused(x: &i32) -> &i32 {
    x //~ flux: S-Ex
}
