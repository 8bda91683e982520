// The order of the locations makes no difference.

#[flux::sig(fn(x: &strg i32, y: &strg i32) ensures y: i32[2], x: i32[1])]
fn accepted(x: &mut i32, y: &mut i32) {
    *x = 1;
    *y = 2;
}

#[flux::sig(fn(x: &strg i32, y: &strg i32) ensures y: i32[1], x: i32[1])]
fn refused(x: &mut i32, y: &mut i32) {
    *x = 1;
    *y = 2;
} //~ flux: C-Sub
