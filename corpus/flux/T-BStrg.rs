// A strong pointer is reborrowed as one. A `&mut` is not.

#[flux::sig(fn(x: &strg i32[@n]) ensures x: i32[n + 1])]
fn bump(x: &mut i32) { *x += 1; }

#[flux::sig(fn(x: &strg i32[@n]) ensures x: i32[n + 2])]
fn accepted(x: &mut i32) {
    bump(&mut *x);
    bump(x);
}

#[flux::sig(fn(x: &mut i32))]
fn refused(x: &mut i32) {
    bump(x); //~ flux: T-Call
}
