// The same for a loop over a slice, which stays lent until the loop ends.

struct S(u32);

fn accepted() {
    let mut a = [1u32, 2];
    for n in &mut a[..] { *n += 1; }
    a[0] = 0;
}

fn refused() {
    let (a, s) = ([1u32, 2], S(1));
    for n in &a[..] { drop(s); } //~ oxide-2018: T-ForSlice
}
