// A dropped reference gives its fraction back. What is lent cannot be dropped.

struct S(u32);

fn accepted() {
    let mut n = 1u32;
    let r = &mut n;
    drop(r);
    let s = &n;
    let t = s;
    drop(s);
    drop(t);
    n = 2;
}

fn refused() {
    let s = S(1);
    let r = &s;
    drop(s); //~ oxide-2018: T-Drop
}
