// As printed, O-Deref takes `(*r).0` for `t.0`, though `r` points to `t.1`.
//@ run: fault
fn second<'a>(t: &'a uniq (u32, (u32, u32))) -> &'a uniq (u32, u32) {
    &uniq (*t).1
}
let t: (u32, (u32, u32)) = (1, (2, 3));
let r = second(&uniq t);
let inner = &uniq (*r).0;
(t.1).0 := 4; //~ oxide: T-Assign
*inner := 5;
