// Each branch knows its condition.

#[flux::sig(fn(i32) -> i32{v: v >= 0})]
fn accepted(x: i32) -> i32 {
    let y = if x < 0 { -x } else { x };
    y
}

#[flux::sig(fn(i32) -> i32{v: v > 0})]
fn refused(x: i32) -> i32 {
    if x < 0 {
    -x
    } else {
    x //~ flux: S-Ex
    }
}
