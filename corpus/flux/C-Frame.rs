// A call leaves the other locations as they are.

#[flux::sig(fn(x: &strg i32[@n]) ensures x: i32[n + 1])]
fn bump(x: &mut i32) { *x += 1; }

#[flux::sig(fn(x: &strg i32, y: &strg i32[@m]) ensures y: i32[m])]
fn accepted(x: &mut i32, y: &mut i32) {
    bump(x);
}

#[flux::sig(fn(x: &strg i32[@n], y: &strg i32) ensures x: i32[n])]
fn refused(x: &mut i32, y: &mut i32) {
    bump(x);
} //~ flux: C-Sub
