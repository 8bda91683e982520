// The locations on return are among those on entry.

#[flux::sig(fn(x: &strg i32) ensures x: i32[0])]
fn accepted(x: &mut i32) {
    *x = 0;
}

#[flux::sig(fn(x: &strg i32) ensures y: i32[0])]
fn refused(x: &mut i32) { //~ flux: WF-Fun
    *x = 0;
}
