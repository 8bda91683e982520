fn accepted<'a, 'b: 'a, 'c: 'b>(x: &'a shrd u32, z: &'c shrd u32) {
    x := z;
}

fn refused<'a, 'b: 'a, 'c: 'b>(x: &'a shrd u32, z: &'c shrd u32) {
    z := x; //~ oxide: OL-AbstractProvenances
}
