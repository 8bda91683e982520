// As printed, every function type is copyable, so `g` and `f` would both hold the one unique reference.
//@ run: fault
let a: u32 = 1;
let r = &uniq a;
let f = || -> unit { *r := 2 };
let g = f;
f(); //~ oxide: T-App
g();
