fn accepted() {
    let a: u32 = 1;
    let x = &uniq a;
    let y = &uniq *x;
    *y := 2;
    *x;
}

fn refused() {
    let a: u32 = 1;
    let x = &uniq a;
    let y = &uniq *x;
    *x; //~ oxide: T-Copy
    *y := 2;
}
