// A read through a reference has the type of the referent, and no better one after a weak update.

#[flux::sig(fn(&i32[@n]) -> i32[n])]
fn accepted(x: &i32) -> i32 {
    *x
}

#[flux::sig(fn(&mut i32{v: v > 0}) -> i32[5])]
fn refused(x: &mut i32) -> i32 {
    *x = 5;
    *x //~ flux: S-Idx
}
