// An alternative after one that cannot fail is tested only if there is a guard, or something to bind.
//@ kind: none
struct Slot(Option<u32>);
fn untested(slot: Slot) {
    match slot.0 {
        _ if { drop(slot); true } => (),
        _ | None => (),
    }
}
fn nested(mut pair: (u32, u32)) {
    let held = &mut pair.0;
    let ((_ | 1), _second) = pair;
    *held = 2;
}
fn shares_the_read(mut n: u32) {
    let held = &mut n;
    match n {
        _ | 1 => (),
        2 => (),
    }
    *held = 2;
}
fn guarded(mut n: u32) {
    let held = &mut n;
    match n {
        _ | 1 if false => (), //~ nll: read-while-borrowed
        _ => (),
    }
    *held = 2;
}
fn still_pinned(mut n: u32) {
    match n {
        _ if { n = 2; false } => (), //~ nll: change-while-pinned
        _ | 1 => (),
    }
}
fn main() {}
