//@ causes: partial-move
struct Pair<'a>(&'a uniq u32, u32);
let a: u32 = 1;
let pair = Pair(&uniq a, 2);
pair.0;
a := 3; //~ oxide: T-Assign
