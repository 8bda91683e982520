// A unique reference is reborrowed only where its wanted type is known already.
//@ kind: none
fn take<T>(_value: T) {}
fn same<T>(value: T) -> T { value }
fn annotated(r: &mut u32) {
    let _s: &mut u32 = same(r);
    take(r);
}
fn inferred(r: &mut u32) {
    let _s = same(r);
    take(r); //~ nll: use-of-moved
}
fn second_element(r: &mut u32, s: &mut u32) {
    let _both = [r, s];
    take(s);
    take(r); //~ nll: use-of-moved
}
fn tuple_with_a_hole(r: &mut u32, s: &mut u32) {
    let _both: (&mut u32, _) = (r, s);
    take(r);
    take(s); //~ nll: use-of-moved
}
fn main() {}
