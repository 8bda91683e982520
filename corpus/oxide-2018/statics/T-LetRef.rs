// The region of a reference variable stands for the loans of its value, until its scope ends.

fn accepted() {
    let mut n = 1u32;
    { let r: &mut u32 = &mut n; *r = 2; }
    n = 3;
}

fn refused() {
    let mut n = 1u32;
    let r: &u32 = &n;
    let s: &u32 = r;
    drop(r);
    n = 3; //~ oxide-2018: T-Assign
}
