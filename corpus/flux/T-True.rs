// A constant is its own index.

#[flux::sig(fn() -> bool[true])]
fn accepted() -> bool {
    true
}

#[flux::sig(fn() -> bool[false])]
fn refused() -> bool {
    true //~ flux: S-Idx
}
