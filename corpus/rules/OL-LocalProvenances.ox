fn accepted() {
    let a: u32 = 1;
    let x = &shrd a;
    let y = x;
    *x + *y;
}

fn refused() {
    let a: u32 = 1;
    let x = &shrd a;
    let reborrow = &shrd *x;
    let y = x; //~ oxide: OL-LocalProvenances
    *x + *y + *reborrow;
}
