// A body may assume the precondition, and the signature of the function itself.

#[flux::sig(fn(i32[@n]) -> i32[2 * n] requires n >= 0)]
fn accepted(x: i32) -> i32 {
    if x == 0 { 0 } else { accepted(x - 1) + 2 }
}

#[flux::sig(fn(i32[@n]) -> i32[2 * n] requires n >= 0)]
fn refused(x: i32) -> i32 {
    if x == 0 { 0 } else { refused(x - 2) + 4 } //~ flux: T-Call
}
