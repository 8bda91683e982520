struct Token(u32);

fn accepted(t: Token) {
    loop {
        t;
        break;
    }
}

fn refused(t: Token) {
    let r = loop {
        let a: u32 = 1;
        break &shrd a; //~ oxide: WF-StackTyping
    };
    *r;
}
