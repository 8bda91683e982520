// The second expression is typed under the effects of the first.

struct S(u32);

fn accepted() {
    let mut n = 1u32;
    &mut n;
    &mut n;
}

fn refused() {
    let s = S(1);
    s;
    s; //~ oxide-2018: T-Move
}
