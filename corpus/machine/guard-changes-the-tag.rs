// The match has found `Some` already.
//@ kind: none
//@ run: fault
fn main() {
    let mut held = Some(1);
    match held {
        Some(_)
            if {
                held = None; //~ nll: change-while-pinned
                false
            } => {}
        Some(_) => {}
        None => {}
    }
}
