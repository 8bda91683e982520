// As printed, the loan of `*x` is forgotten once the reference has the provenance 'a.
//@ run: fault
fn both<'a>(x: &'a uniq u32) {
    let y: &'a uniq u32 = &uniq *x;
    *x := 1; //~ oxide: T-AssignDeref
    *y := 2;
}
let a: u32 = 0;
both(&uniq a);
