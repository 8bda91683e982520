// A location may be weakened twice.

#[flux::sig(fn(&mut i32{v: v > 0}))]
fn keep(x: &mut i32) { *x = 9; }

#[flux::sig(fn(x: &strg i32[5]) ensures x: i32{v: v >= 0})]
fn accepted(x: &mut i32) {
    keep(x);
}

#[flux::sig(fn(x: &strg i32[5]) ensures x: i32[5])]
fn refused(x: &mut i32) {
    keep(x);
} //~ flux: C-Sub
