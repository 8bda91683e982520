// A copy needs some fraction, and has no effect.

fn accepted() {
    let n = 1u32;
    let r = &n;
    let m = n + n;
}

fn refused() {
    let mut n = 1u32;
    let r = &mut n;
    let m = n; //~ oxide-2018: T-Copy
}
