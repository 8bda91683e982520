fn accepted<'a>(x: &'a shrd u32) {
    let y: &'a shrd u32 = &shrd *x;
}

fn refused<'a>(x: &'a shrd u32) {
    let a: u32 = 1;
    let y: &'a shrd u32 = &shrd a; //~ oxide: OL-LocalProvAbsProv
}
