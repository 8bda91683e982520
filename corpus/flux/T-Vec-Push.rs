// `push` adds one to the length, which a `&mut` to a vector of known length does not allow.

#[flux::sig(fn(v: &strg Vec<i32>[@n]) ensures v: Vec<i32>[n + 1])]
fn accepted(v: &mut Vec<i32>) {
    v.push(1);
}

#[flux::sig(fn(v: &mut Vec<i32>[@n]))]
fn refused(v: &mut Vec<i32>) {
    v.push(1); //~ flux: T-Vec-Push
}
