struct Token(u32);

fn accepted(c: bool, t: Token) {
    if c { t; } else { t; }
}

fn refused(c: bool, t: Token) {
    t;
    if c { () } else { t; } //~ oxide: T-Move
}
