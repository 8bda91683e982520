struct Token(u32);

fn accepted(t: Token) {
    let u = t;
}

fn refused(t: Token) {
    let r = &shrd t;
    let u = t; //~ oxide: T-Move
    (*r).0;
}
