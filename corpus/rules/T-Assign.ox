fn accepted() {
    let a: u32 = 1;
    let r = &shrd a;
    a := *r + 1;
}

fn refused() {
    let a: u32 = 1;
    let r = &shrd a;
    a := 2; //~ oxide: T-Assign
    *r;
}
