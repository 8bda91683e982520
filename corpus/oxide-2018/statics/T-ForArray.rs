// The body of a loop may leave no effect behind.

struct S(u32);

fn accepted() {
    for s in [S(1), S(2)] { drop(s); }
}

fn refused() {
    let s = S(1);
    for n in [1u32, 2] { drop(s); } //~ oxide-2018: T-ForArray
}
