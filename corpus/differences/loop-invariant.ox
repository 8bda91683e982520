//@ causes: loop-invariant
let a: u32 = 1;
let b: u32 = 2;
let r = &shrd a;
for i in [1, 2] { //~ oxide: T-ForArray
    r := &shrd b;
};
*r;
