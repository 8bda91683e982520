fn accepted<'a, 'b>(x: &'a shrd u32) {
    let y: &'a shrd u32 = x;
}

fn refused<'a, 'b>(x: &'a shrd u32) {
    let y: &'b shrd u32 = x; //~ oxide: OL-AbstractProvenances
}
