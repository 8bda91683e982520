struct Token(u32);

fn accepted(t: Token) {
    &shrd t;
}

fn refused(t: Token) {
    t;
    &shrd t; //~ oxide: T-Borrow
}
