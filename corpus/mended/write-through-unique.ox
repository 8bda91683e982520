// As printed, S-UniqueRef shares the loans of 'x and 'q once, and the later loan of `b` never reaches 'x.
//@ run: fault
letprov<'x, 'p, 'q> {
    let a: u32 = 1;
    let b: u32 = 2;
    let x: &'x shrd u32 = &shrd a;
    let p: &'p uniq &'q shrd u32 = &uniq x;
    *p := &shrd b;
    b := 3; //~ oxide: T-Assign
    *x;
}
