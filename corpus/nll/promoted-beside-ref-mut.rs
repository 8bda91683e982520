// A `ref mut` to the whole of a constant does not keep another arm's `ref` from being promoted. One to a part does.
//@ kind: none
fn whole(first: bool) -> &'static u32 {
    match (1,) {
        (ref kept,) if first => kept,
        ref mut changed => { changed.0 = 2; &0 }
    }
}
fn part(first: bool) -> &'static u32 {
    match (1, 2) {
        (ref kept, _) if first => kept, //~ nll: end-while-borrowed
        (_, ref mut changed) => { *changed = 2; &0 }
    }
}
fn main() { println!("{} {}", whole(true), whole(false)); }
