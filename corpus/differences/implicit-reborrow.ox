//@ causes: implicit-reborrow
fn set(x: &uniq u32) {}
let a: u32 = 1;
let x = &uniq a;
set(x);
set(x); //~ oxide: T-Move
