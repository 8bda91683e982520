// A base type unifies with itself, and keeps no loan.
//@ oxide-2018: accept

fn accepted() {
    let mut a = 1u32;
    let n = if true { a } else { 2 };
    a = n;
}
