//@ causes: disjoint-capture
let t: (u32, u32) = (1, 2);
let first = ref || t.0 := 3;
t.1 := 4; //~ oxide: T-Assign
first();
