// Slices unify by their elements.

fn accepted() {
    let (mut a, mut b) = ([1u32, 2], [3u32, 4]);
    let both = if true { &a[..] } else { &b[1..] };
    drop(both);
    b[0] = 3;
}

fn refused() {
    let (mut a, mut b) = ([1u32, 2], [3u32, 4]);
    let both = if true { &a[..] } else { &b[1..] };
    b[0] = 3; //~ oxide-2018: T-Assign
}
