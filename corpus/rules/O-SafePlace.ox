fn accepted() {
    let t: (u32, u32) = (1, 2);
    let r = &uniq t.0;
    t.1;
    *r;
}

fn refused() {
    let t: (u32, u32) = (1, 2);
    let r = &uniq t.0;
    t; //~ oxide: T-Copy
    *r;
}
