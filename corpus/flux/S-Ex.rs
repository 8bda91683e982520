// An index must meet the condition.

#[flux::sig(fn(i32[@n]) -> {a. i32[a] | a > n})]
fn accepted(x: i32) -> i32 {
    x + 1
}

#[flux::sig(fn(i32[@n]) -> {a. i32[a] | a > n})]
fn refused(x: i32) -> i32 {
    x * 2 //~ flux: S-Ex
}
