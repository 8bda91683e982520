// Each field is typed under the effects of those before it.

fn accepted() {
    let n = 1u32;
    let t = (&n, &n);
}

fn refused() {
    let mut n = 1u32;
    let t = (&mut n, &n); //~ oxide-2018: T-BorrowImm
}
