struct Token(u32);

fn accepted(c: bool, t: Token) {
    while c {
        t;
        t := Token(1);
    }
}

fn refused(c: bool, t: Token) {
    while c {
        t; //~ oxide: T-Move
    }
}
