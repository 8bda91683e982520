fn accepted<'a, 'b>(x: &'a shrd u32, y: &'b shrd u32) {
    let z: &'a shrd u32 = x;
}

fn refused<'a, 'b>(x: &'a shrd u32, y: &'b shrd u32) {
    let z: &'a shrd u32 = y; //~ oxide: OL-AbstractProvenances
}
