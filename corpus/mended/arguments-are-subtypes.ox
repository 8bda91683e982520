// As printed, both borrows would need the provenance of the call, and T-Borrow wants an unused one.
//@ oxide: accept
fn first<'a>(x: &'a shrd u32, y: &'a shrd u32) -> &'a shrd u32 {
    x
}
let a: u32 = 1;
let b: u32 = 2;
*first(&shrd a, &shrd b);
