struct View<'a>(&'a shrd u32);

fn accepted<'a, 'b>(x: View<'a>) {
    let y: View<'a> = x;
}

fn refused<'a, 'b>(x: View<'a>) {
    let y: View<'b> = x; //~ oxide: OL-AbstractProvenances
}
