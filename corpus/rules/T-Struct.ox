struct View<'a>(&'a shrd u32);

fn accepted<'a, 'b>(x: &'a shrd u32, y: &'b shrd u32) {
    View::<'a>(x);
}

fn refused<'a, 'b>(x: &'a shrd u32, y: &'b shrd u32) {
    View::<'a>(y); //~ oxide: OL-AbstractProvenances
}
