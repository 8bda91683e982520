// As printed, 'r gets nothing from 'b, so it looks like a reborrow of `x` alone.
//@ run: fault
fn pick<'a, 'b>(x: &'a shrd u32, y: &'b shrd u32) -> &'a shrd u32 {
    letprov<'r> {
        let r: &'r shrd u32 = &shrd *x;
        if *x == 1 { r := y; };
        r //~ oxide: OL-AbstractProvenances
    }
}
let a: u32 = 1;
let r = { let b: u32 = 2; pick(&shrd a, &shrd b) };
*r;
