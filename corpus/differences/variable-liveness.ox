//@ causes: variable-liveness
//@ oxide: accept
//@ run: value
let a: u32 = 1;
let b: u32 = 2;
let both = (&shrd a, &shrd b);
a := 3;
*both.1;
