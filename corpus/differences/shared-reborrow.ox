//@ causes: shared-reborrow
let a: u32 = 1;
let x = &shrd a;
let y = &shrd *x;
&uniq x; //~ oxide: T-Borrow
*y;
