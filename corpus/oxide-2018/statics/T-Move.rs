// A move needs the whole fraction, and takes the place out of the context.

struct S(u32);

fn accepted() {
    let t = (S(1), S(2));
    let a = t.0;
    let b = t.1;
}

fn refused() {
    let s = S(1);
    let a = s;
    let b = s; //~ oxide-2018: T-Move
}
