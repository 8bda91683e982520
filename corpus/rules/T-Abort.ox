//@ oxide: accept
struct Token(u32);

fn accepted(c: bool, t: Token) {
    if c {
        t;
        abort!("gone");
    };
    t;
}
