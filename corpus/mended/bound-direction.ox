// As printed, T-App checks 'short :> 'long, so the result would have no loans.
//@ run: fault
fn shorten<'long: 'short, 'short>(x: &'long shrd u32) -> &'short shrd u32 {
    x
}
let a: u32 = 1;
let r = shorten(&shrd a);
a := 2; //~ oxide: T-Assign
*r;
