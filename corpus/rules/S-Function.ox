fn accepted(f: for<'a, 'b> fn(&'a shrd u32, &'b shrd u32) -> &'a shrd u32) {
    let g: for<'x, 'y> fn(&'x shrd u32, &'y shrd u32) -> &'x shrd u32 = f;
}

fn refused(f: for<'a, 'b> fn(&'a shrd u32, &'b shrd u32) -> &'a shrd u32) {
    let g: for<'x, 'y> fn(&'x shrd u32, &'y shrd u32) -> &'y shrd u32 = f; //~ oxide: S-Function
}
