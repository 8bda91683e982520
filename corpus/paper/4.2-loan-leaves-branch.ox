// The assignment needs 'b :> 'a, though 'a is bound first. The error is the paper's, and comes later.
letprov<'a, 'b, 'c> {
    let m: u32 = 6;
    let n: u32 = 5;
    let x: &'a shrd u32 = &'a shrd n;
    if false {
        x := &'b shrd m;
        ()
    } else {
        ()
    };
    &'c uniq m; //~ oxide: T-Borrow
    *x;
}
