// A constant is its own index.

#[flux::sig(fn() -> bool[false])]
fn accepted() -> bool {
    false
}

#[flux::sig(fn() -> bool[true])]
fn refused() -> bool {
    false //~ flux: S-Idx
}
