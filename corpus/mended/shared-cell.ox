// A shared reborrow has shared loans, but not of a `Cell`: a write through `c` would end `view`.
//@ run: fault
let c: Cell<u32> = Cell::new(1);
let r = &uniq c;
let view = &shrd *r;
c.set(2); //~ oxide: T-Borrow
view.get();
