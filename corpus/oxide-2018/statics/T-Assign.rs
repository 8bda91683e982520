// An assignment needs the whole fraction, and does not change the type of its place, region included.

fn accepted() {
    let (a, b) = (1u32, 2u32);
    let s = &b;
    let mut r = if true { &a } else { s };
    r = s;
}

fn refused() {
    let (a, b) = (1u32, 2u32);
    let mut r = &a;
    r = &b; //~ oxide-2018: T-Assign
}
