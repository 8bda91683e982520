struct Token(u32);

fn accepted() {
    ()
}

fn refused() {
    let t = Token(1);
    t;
    t; //~ oxide: T-Move
}
