struct Token(u32);

fn accepted(t: Token) {
    for x in [t] {
        x;
    }
}

fn refused(t: Token) {
    for x in [1, 2] {
        t; //~ oxide: T-Move
    }
}
