// The or-pattern behind fewer tests keeps its alternative longer.
//@ kind: none
//@ nll: accept
//@ output: 1 3
//@ output: 2 3
//@ output: 1 4
//@ output: 2 4
fn main() {
    match (Some((1, 2)), (3, 4)) {
        (Some((a, _) | (_, a)), (b, _) | (_, b)) if { println!("{} {}", a, b); false } => {}
        _ => {}
    }
}
