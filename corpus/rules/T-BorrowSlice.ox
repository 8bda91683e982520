fn accepted(a: [u32; 3]) {
    let x = &uniq a[0..2];
    (*x)[0];
}

fn refused(a: [u32; 3]) {
    let x = &uniq a[0..1];
    let y = &shrd a[1..3]; //~ oxide: T-BorrowSlice
    (*x)[0];
}
