fn accepted<'a, 'b>(x: &'a uniq u32, y: &'b uniq u32) {
    let z = x;
    x := z;
}

fn refused<'a, 'b>(x: &'a uniq u32, y: &'b uniq u32) {
    let z = x;
    x := y; //~ oxide: OL-AbstractProvenances
}
