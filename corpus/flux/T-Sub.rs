// An expression has any type above its own.

#[flux::sig(fn() -> i32{v: v > 0})]
fn accepted() -> i32 {
    1
}

#[flux::sig(fn() -> i32{v: v > 1})]
fn refused() -> i32 {
    1 //~ flux: S-Ex
}
