fn accepted<'a, 'b>(x: (u32, &'a shrd u32)) {
    let y: (u32, &'a shrd u32) = x;
}

fn refused<'a, 'b>(x: (u32, &'a shrd u32)) {
    let y: (u32, &'b shrd u32) = x; //~ oxide: OL-AbstractProvenances
}
