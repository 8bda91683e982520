// Each element is typed under the effects of those before it. Constant indices are places of their own.

fn accepted() {
    let mut a = [1u32, 2];
    let b = [&mut a[0], &mut a[1]];
}

fn refused() {
    let mut n = 1u32;
    let a = [&mut n, &mut n]; //~ oxide-2018: T-BorrowMut
}
