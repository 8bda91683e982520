// A vector has its length as its index, and each element has its element type.

#[flux::sig(fn() -> Vec<i32{e: e > 0}>[2])]
fn accepted() -> Vec<i32> {
    vec![1, 2]
}

#[flux::sig(fn() -> Vec<i32{e: e > 0}>[2])]
fn refused() -> Vec<i32> {
    vec![1, 0] //~ flux: S-Ex
}
