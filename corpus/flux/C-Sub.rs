// A location may have any type above its own.

#[flux::sig(fn(x: &strg i32) ensures x: i32{v: v > 0})]
fn accepted(x: &mut i32) {
    *x = 1;
}

#[flux::sig(fn(x: &strg i32) ensures x: i32{v: v > 1})]
fn refused(x: &mut i32) {
    *x = 1;
} //~ flux: C-Sub
