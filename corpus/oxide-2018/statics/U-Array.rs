// Arrays unify by their elements.

fn accepted() {
    let (mut a, mut b) = (1u32, 2u32);
    let both = if true { [&a] } else { [&b] };
    drop(both);
    b = 3;
}

fn refused() {
    let (mut a, mut b) = (1u32, 2u32);
    let both = if true { [&a] } else { [&b] };
    b = 3; //~ oxide-2018: T-Assign
}
