fn accepted<'a>(x: &'a shrd &'a uniq u32) {
    **x;
}

fn refused<'a>(x: &'a shrd &'a uniq u32) {
    **x := 1; //~ oxide: TC-Deref
}
