fn accepted<'a, 'b>(x: &shrd [&'a shrd u32]) {
    let y: &shrd [&'a shrd u32] = x;
}

fn refused<'a, 'b>(x: &shrd [&'a shrd u32]) {
    let y: &shrd [&'b shrd u32] = x; //~ oxide: OL-AbstractProvenances
}
