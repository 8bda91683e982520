// A shared borrow takes half of what is left. Loans are lexical, so an unused one still counts.

fn accepted() {
    let n = 1u32;
    let r = &n;
    let s = &n;
}

fn refused() {
    let mut n = 1u32;
    let r = &mut n;
    let s = &n; //~ oxide-2018: T-BorrowImm
}
