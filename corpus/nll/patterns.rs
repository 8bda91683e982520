// Tests read what they look at, and bindings borrow or move just their own part.
//@ kind: none
fn take<T>(_value: T) {}
struct Token(u32);
fn tag_under_a_loan(mut held: Option<u32>) {
    if let Some(r) = &mut held {
        if let None = held {} //~ nll: read-while-borrowed
        take(r);
    }
}
fn ends_may_meet(all: &mut [u32]) {
    if let [ref mut first, ..] = *all {
        if let [.., ref mut last] = *all { //~ nll: borrow-while-borrowed
            take((first, last));
        }
    }
}
fn ends_kept_apart(all: &mut [u32]) {
    if let [ref mut first, _, ..] = *all {
        if let [.., ref mut last] = *all {
            take((first, last));
        }
    }
}
fn covered_by_a_wildcard(pair: (Option<u32>, Token)) {
    take(pair.1);
    match pair {
        (Some(_), _) => {}
        _ => {}
    }
}
fn covered_by_its_type(pair: (Option<u32>, Token)) {
    take(pair.1);
    match pair { //~ nll: use-of-moved
        (Some(_), _) => {}
        (None, _) => {}
    }
}
fn index_moves_the_slice<'a>(mut rows: &'a [&'a [u32]], other: &'a [&'a [u32]]) -> u32 {
    rows[0][{
        rows = other; //~ nll: change-while-pinned
        0
    }]
}
fn main() {}
