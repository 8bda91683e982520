//@ causes: two-phase-borrow
let v: Vec<usize> = Vec::new();
v.push(v.len()); //~ oxide: T-Borrow
