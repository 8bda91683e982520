//@ causes: cyclic-assignment
let a: u32 = 1;
let x = &uniq a;
x := &uniq *x; //~ oxide: T-Assign
*x := 2;
