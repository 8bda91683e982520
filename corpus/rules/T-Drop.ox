fn accepted() {
    let a: u32 = 1;
    let x = &uniq a;
    let y = &uniq a;
    *y := 2;
}

fn refused() {
    let a: u32 = 1;
    let x = &uniq a;
    let y = &uniq a; //~ oxide: T-Borrow
    *x := 2;
}
