// A panic in `vec!` frees the allocation first, where a loan that only a moved variable's destructor needs has ended.
//@ kind: none
struct Watch<'a> { seen: &'a u32, own: u32 }
impl Drop for Watch<'_> { fn drop(&mut self) {} }
fn main() {
    let mut seen = &0;
    let watch = Watch { seen: (seen, vec![0]).0, own: 0 };
    drop(watch);
    vec![&mut seen, &mut &watch.own]; //~ nll: use-of-moved
}
