//@ causes: function-subtyping
fn narrow(f: for<'a, 'b> fn(&'a shrd u32, &'b shrd u32)) {
    let g: for<'a> fn(&'a shrd u32, &'a shrd u32) = f; //~ oxide: S-Function
}
fn main() {}
