// An index is below the length.

#[flux::sig(fn(&mut Vec<i32>[@n], usize{i: i < n}))]
fn accepted(v: &mut Vec<i32>, i: usize) {
    v[i] = v[0];
}

#[flux::sig(fn(&mut Vec<i32>[@n], usize{i: i <= n}))]
fn refused(v: &mut Vec<i32>, i: usize) {
    v[i] = 0; //~ flux: T-Vec-Index-Mut
}
