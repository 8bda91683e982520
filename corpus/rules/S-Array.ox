fn accepted<'a, 'b>(x: [&'a shrd u32; 2]) {
    let y: [&'a shrd u32; 2] = x;
}

fn refused<'a, 'b>(x: [&'a shrd u32; 2]) {
    let y: [&'b shrd u32; 2] = x; //~ oxide: OL-AbstractProvenances
}
