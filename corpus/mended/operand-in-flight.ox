// As printed, the `;` inside the second field would collect the loan of the first, which is in no variable.
//@ run: fault
let a: u32 = 1;
let t = (&uniq a, { (); a := 2 }); //~ oxide: T-Assign
*t.0;
