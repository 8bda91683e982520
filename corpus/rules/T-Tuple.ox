fn accepted() {
    let t: (u32, u32) = (1, 2);
    (&uniq t.0, &uniq t.1);
}

fn refused() {
    let t: (u32, u32) = (1, 2);
    (&uniq t.0, &uniq t.0); //~ oxide: T-Borrow
}
