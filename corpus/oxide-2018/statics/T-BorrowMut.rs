// A unique borrow needs the whole fraction. Each field has its own.

fn accepted() {
    let mut t = (1u32, 2u32);
    let a = &mut t.0;
    let b = &mut t.1;
}

fn refused() {
    let mut t = (1u32, 2u32);
    let a = &t.0;
    let b = &mut t; //~ oxide-2018: T-BorrowMut
}
