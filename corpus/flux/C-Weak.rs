// A location that `ensures` leaves out is forgotten.

#[flux::sig(fn(x: &strg i32))]
fn forget_it(x: &mut i32) {}

fn accepted() -> i32 {
    let mut a = 1;
    forget_it(&mut a);
    a
}

#[flux::sig(fn() -> i32[1])]
fn refused() -> i32 {
    let mut a = 1;
    forget_it(&mut a);
    a //~ flux: S-Idx
}
