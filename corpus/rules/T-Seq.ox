struct Token(u32);

fn accepted() {
    let a: u32 = 1;
    &uniq a;
    &uniq a;
}

fn refused(t: Token) {
    t;
    t; //~ oxide: T-Move
}
