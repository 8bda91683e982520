// A region variable unifies with a set of loans.

fn accepted<'a>(x: &'a u32) -> u32 {
    let n = 1u32;
    let r = if true { x } else { &n };
    *r
}

fn refused<'a>(x: &'a u32) {
    let mut n = 1u32;
    let r = if true { x } else { &n };
    n = 2; //~ oxide-2018: T-Assign
}
