// Promotion, and extension by `let`.
//@ kind: none
fn take<T>(_value: T) {}
struct Watch<'a>(&'a u32);
impl Drop for Watch<'_> {
    fn drop(&mut self) {
        println!("{}", self.0);
    }
}
fn same<T>(value: T) -> T { value }
fn promoted() {
    let _sum: &'static u32 = &(1 + 2);
    let _none: &'static Option<Box<u32>> = &None;
    let _empty: &'static mut [u32] = &mut [];
}
fn has_a_destructor() { let _watch: &'static Watch = &Watch(&1); } //~ nll: end-while-borrowed
fn extended() {
    let held = (&same(1), Some(&same(2)));
    take(held);
}
fn argument_of_a_call() {
    let held = same(&same(1)); //~ nll: end-while-borrowed
    take(held);
}
fn in_a_tail() -> u32 {
    let n = 1;
    *Watch(&n).0 //~ nll: end-while-borrowed
}
fn main() {}
