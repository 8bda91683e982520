// Two pointers to one location have one type, and so stay strong. Pointers to two do not.

#[flux::sig(fn(bool) -> i32[2])]
fn accepted(c: bool) -> i32 {
    let mut a = 1;
    let r = if c { &mut a } else { &mut a };
    *r = 2;
    a
}

#[flux::sig(fn(bool) -> i32[2])]
fn refused(c: bool) -> i32 {
    let mut a = 1;
    let mut b = 1;
    let r = if c { &mut a } else { &mut b };
    *r = 2;
    a //~ flux: S-Idx
}
