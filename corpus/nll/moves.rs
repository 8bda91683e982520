// Whole and partial moves, and what may be put back.
//@ kind: none
fn take<T>(_value: T) {}
fn coin() -> bool { true }
struct Token(u32);
fn in_a_loop(token: Token) {
    loop {
        take(token); //~ nll: use-of-moved
    }
}
fn refilled_on_every_path(mut token: Token) {
    while coin() {
        take(token);
        token = Token(2);
    }
}
fn refilled_on_one_path(mut token: Token) {
    while coin() {
        take(token); //~ nll: use-of-moved
        if coin() {
            continue;
        }
        token = Token(2);
    }
}
fn box_refilled(mut boxed: Box<Token>) {
    take(*boxed);
    *boxed = Token(1);
    take(boxed);
}
fn box_gone(mut boxed: Box<Token>) {
    take(boxed);
    *boxed = Token(1); //~ nll: use-of-moved
}
fn field_of_a_moved_owner(mut pair: (Token, Token)) {
    take(pair.0);
    pair.0 = Token(1);
    take(pair);
    pair.1 = Token(2); //~ nll: use-of-moved
}
fn array_patterns(all: [Token; 3]) {
    let [_first, ..] = all;
    let [_, _others @ ..] = all;
    let [.., _last] = all; //~ nll: use-of-moved
}
fn wildcards_read_nothing(token: Token) {
    take(token);
    let _ = token;
}
fn main() {}
