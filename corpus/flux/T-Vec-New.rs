// A new vector has the length 0.

#[flux::sig(fn() -> Vec<i32>[0])]
fn accepted() -> Vec<i32> {
    Vec::new()
}

#[flux::sig(fn() -> Vec<i32>[1])]
fn refused() -> Vec<i32> {
    Vec::new() //~ flux: S-Idx
}
