// A guard may not change what is matched, or move what is bound.
//@ kind: none
fn take<T>(_value: T) {}
struct Token(u32);
fn assigns(mut held: Option<u32>) {
    match held {
        None => {}
        _ if {
            held = None; //~ nll: change-while-pinned
            false
        } => {}
        Some(_) => {}
    }
}
fn assigns_and_leaves(mut held: Option<u32>) {
    match held {
        None => {}
        _ if {
            held = None;
            return;
        } => {}
        Some(_) => {}
    }
}
fn moves_a_binding(held: Option<Token>) {
    match held {
        Some(token)
            if {
                take(token); //~ nll: move-out
                true
            } => {}
        _ => {}
    }
}
fn moves_only_once_passed(held: Option<Token>) {
    match held {
        Some(token) if token.0 > 1 => take(token),
        other => take(other),
    }
}
fn in_a_loop(mut held: Option<u32>) {
    loop {
        match held {
            Some(ref mut n) if *n > 1 => *n = 0,
            _ => break,
        }
    }
}
fn main() {}
