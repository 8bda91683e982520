// A write through a strong pointer changes the type of its location.

#[flux::sig(fn() -> i32[2])]
fn accepted() -> i32 {
    let mut a = 1;
    let r = &mut a;
    *r = 2;
    a
}

#[flux::sig(fn() -> i32[1])]
fn refused() -> i32 {
    let mut a = 1;
    let r = &mut a;
    *r = 2;
    a //~ flux: S-Idx
}
