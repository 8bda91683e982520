// A read through a strong pointer has the type that its location has now.

#[flux::sig(fn(x: &strg i32) -> i32[5])]
fn accepted(x: &mut i32) -> i32 {
    *x = 5;
    *x
}

#[flux::sig(fn(x: &strg i32[@n]) -> i32[n])]
fn refused(x: &mut i32) -> i32 {
    *x = 5;
    *x //~ flux: S-Idx
}
