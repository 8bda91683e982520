// Two indices must be provably equal.

#[flux::sig(fn(x: i32[@n]) -> i32[n + 1])]
fn accepted(x: i32) -> i32 {
    1 + x
}

#[flux::sig(fn(x: i32[@n]) -> i32[n + 1])]
fn refused(x: i32) -> i32 {
    x + 2 //~ flux: S-Idx
}
