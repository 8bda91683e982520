//@ causes: inferred-provenance
letprov<'r> {
    let a: u32 = 1;
    let b: u32 = 2;
    let x: &'r shrd u32 = &'r shrd a;
    let y: &'r shrd u32 = &shrd b;
    *x;
    a := 3; //~ oxide: T-Assign
    *y;
}
