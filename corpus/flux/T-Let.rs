// A variable has the type of its value.

#[flux::sig(fn(i32[@n]) -> i32[2 * n + 2])]
fn accepted(x: i32) -> i32 {
    let y = x + 1;
    y + y
}

#[flux::sig(fn(i32[@n]) -> i32[2 * n])]
fn refused(x: i32) -> i32 {
    let y = x + 1;
    y + y //~ flux: S-Idx
}
