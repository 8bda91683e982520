struct Token(u32);

fn accepted(t: (Token, Token)) {
    t.0;
    &shrd t.1;
}

fn refused(t: (Token, Token)) {
    t.0;
    &shrd t.0; //~ oxide: T-Borrow
}
