fn accepted<'a, 'b: 'a>(x: &'a shrd u32, y: &'b shrd u32) {
    x := y;
}

fn refused<'a, 'b: 'a>(x: &'a shrd u32, y: &'b shrd u32) {
    y := x; //~ oxide: OL-AbstractProvenances
}
