//@ causes: borrowing-call
let a: u32 = 1;
let r = &uniq a;
let bump = || -> unit { *r := *r + 1 };
bump();
bump(); //~ oxide: T-App
