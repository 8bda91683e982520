// A constant is its own index.

#[flux::sig(fn() -> i32[-7])]
fn accepted() -> i32 {
    -7
}

#[flux::sig(fn() -> i32[7])]
fn refused() -> i32 {
    -7 //~ flux: S-Idx
}
