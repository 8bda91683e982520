// As printed, T-Drop may end `a` while it is lent, and T-Assign asks nothing of a dead place.
//@ run: fault
let a: u32 = 1;
let r = &shrd a;
a := 2; //~ oxide: T-Assign
*r;
