fn shorten<'long: 'short, 'short>(x: &'long shrd u32) -> &'short shrd u32 {
    x
}

fn accepted<'a, 'b: 'a>() {
    let f = shorten::<'b, 'a>;
}

fn refused<'a, 'b: 'a>() {
    let f = shorten::<'a, 'b>; //~ oxide: OL-AbstractProvenances
}
