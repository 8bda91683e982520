// The order of the branches makes no difference.

fn accepted() {
    let (mut a, mut b) = (1u32, 2u32);
    let both = if true { &b } else { &a };
    drop(both);
    b = 3;
}

fn refused() {
    let (mut a, mut b) = (1u32, 2u32);
    let both = if true { &b } else { &a };
    b = 3; //~ oxide-2018: T-Assign
}
