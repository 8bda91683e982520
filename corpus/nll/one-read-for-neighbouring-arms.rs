// Arms that ask one place for a variant share a read, so what a guard does to that place meets no second one.
//@ kind: none
fn shared(name: Option<String>) {
    match name {
        Some(_) if { drop(name); false } => {}
        None => {}
        _ => {}
    }
}
fn read_again(pair: (u32, Option<String>)) {
    match pair {
        (1, Some(_)) if { drop(pair); false } => {}
        (_, None) => {} //~ nll: use-of-moved
        _ => {}
    }
}
enum Slot<T> { Empty(u32), Full(T) }
fn alternatives() {
    match (Slot::Empty(0), Slot::Empty(0)) {
        (ref mut first, Slot::Full(ref mut num) | Slot::Empty(ref mut num)) if true => *first = Slot::Full(num),
        _ => {}
    };
}
fn main() {}
