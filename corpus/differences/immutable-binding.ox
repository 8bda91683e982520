//@ causes: immutable-binding
//@ oxide: accept
let imm a: u32 = 1;
a := 2;
