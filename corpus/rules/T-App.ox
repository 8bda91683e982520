fn take<'a>(x: &'a shrd u32) {}

fn accepted<'a, 'b>(x: &'a shrd u32, y: &'b shrd u32) {
    take::<'a>(x);
}

fn refused<'a, 'b>(x: &'a shrd u32, y: &'b shrd u32) {
    take::<'a>(y); //~ oxide: OL-AbstractProvenances
}
