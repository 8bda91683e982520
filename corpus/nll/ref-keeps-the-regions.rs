// `*view` has the very type of `unique`, so in a later arm it is moved and not reborrowed.
//@ kind: none
fn in_a_let(mut both: [&mut u32; 2]) {
    let [ref first, _] = both;
    both = [Box::leak(Box::new(0)), *first]; //~ nll: move-out
}
fn main() {
    let (mut first, mut second) = (0, 0);
    let mut unique = &mut first;
    unique = match unique {
        _ if true => &mut second,
        ref view => *view, //~ nll: move-out
    };
}
