fn accepted(a: [u32; 3]) {
    let x = &shrd a[0];
    let y = &shrd a[1];
    *x + *y;
}

fn refused(a: [u32; 3]) {
    let x = &uniq a[0];
    let y = &uniq a[1]; //~ oxide: T-BorrowIndex
    *x + *y;
}
