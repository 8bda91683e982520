// Tuples unify field by field.

fn accepted() {
    let (mut a, mut b) = (1u32, 2u32);
    let both = if true { (1u32, &a) } else { (2u32, &b) };
    drop(both);
    b = 3;
}

fn refused() {
    let (mut a, mut b) = (1u32, 2u32);
    let both = if true { (1u32, &a) } else { (2u32, &b) };
    b = 3; //~ oxide-2018: T-Assign
}
