fn accepted() {
    let a: u32 = 1;
    let r = &uniq a;
    *r := 2;
}

fn refused() {
    let a: u32 = 1;
    let r = &uniq a;
    let s = &shrd *r;
    *r := 2; //~ oxide: T-AssignDeref
    *s;
}
