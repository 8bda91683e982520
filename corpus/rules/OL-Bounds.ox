fn shorten<'long: 'short, 'short>(x: &'long shrd u32) -> &'short shrd u32 {
    x
}

fn accepted<'a, 'b: 'a>(x: &'a shrd u32, y: &'b shrd u32) {
    shorten::<'b, 'a>(y);
}

fn refused<'a, 'b: 'a>(x: &'a shrd u32, y: &'b shrd u32) {
    shorten::<'a, 'b>(x); //~ oxide: OL-AbstractProvenances
}
