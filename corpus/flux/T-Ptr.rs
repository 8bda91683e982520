// A pointer that is passed on is still a pointer to its location.

#[flux::sig(fn() -> i32[2])]
fn accepted() -> i32 {
    let mut a = 1;
    let r = &mut a;
    let s = r;
    *s += 1;
    a
}

#[flux::sig(fn() -> i32[2])]
fn refused() -> i32 {
    let mut a = 1;
    let mut b = 1;
    let s = &mut b;
    *s += 1;
    a //~ flux: S-Idx
}
