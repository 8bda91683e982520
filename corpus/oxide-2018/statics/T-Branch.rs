// Both branches start from one context, and what follows suffers the effects of both.

struct S(u32);

fn accepted() {
    let s = S(1);
    if true { drop(s) } else { drop(s) }
}

fn refused() {
    let s = S(1);
    if true { drop(s) }
    let t = s; //~ oxide-2018: T-Move
}
