// An index has the sort of its base type.

#[flux::sig(fn(i32[@n]) -> i32[n])]
fn accepted(x: i32) -> i32 {
    x
}

#[flux::sig(fn(i32[@n]) -> i32[n > 0])]
fn refused(x: i32) -> i32 { //~ flux: WF-Idx
    x
}
