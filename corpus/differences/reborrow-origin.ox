//@ causes: reborrow-origin
//@ oxide: accept
//@ run: value
let t: (u32, u32) = (1, 2);
let r = &uniq t;
let first = &uniq (*r).0;
t.1 := 3;
*first := 4;
