fn accepted<'a, 'b>(x: &'a uniq u32) {
    let y: &'a uniq u32 = x;
}

fn refused<'a, 'b>(x: &'a uniq u32) {
    let y: &'b uniq u32 = x; //~ oxide: OL-AbstractProvenances
}
