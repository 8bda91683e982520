// Each variable is a location of its own.

#[flux::sig(fn() -> i32[1])]
fn accepted() -> i32 {
    let a = 1;
    let mut b = a;
    b = 2;
    a
}

#[flux::sig(fn() -> i32[2])]
fn refused() -> i32 {
    let a = 1;
    let mut b = a;
    b = 2;
    a //~ flux: S-Idx
}
