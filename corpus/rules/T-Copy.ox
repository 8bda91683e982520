fn accepted() {
    let a: u32 = 1;
    let r = &shrd a;
    a + *r;
}

fn refused() {
    let a: u32 = 1;
    let r = &uniq a;
    a + *r; //~ oxide: T-Copy
}
