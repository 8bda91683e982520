// A variable has the type that the context gives it.

#[flux::sig(fn(x: i32, y: i32) -> i32[x])]
fn accepted(x: i32, y: i32) -> i32 {
    x
}

#[flux::sig(fn(x: i32, y: i32) -> i32[x])]
fn refused(x: i32, y: i32) -> i32 {
    y //~ flux: S-Idx
}
