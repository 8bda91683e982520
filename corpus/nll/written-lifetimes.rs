// A body may rely only on what its signature says or implies.
//@ kind: none
struct Invariant<'a>(std::cell::Cell<&'a u32>);
fn lasting<T: 'static>(_value: T) {}
fn unrelated<'a, 'b>(r: &'a u32) -> &'b u32 { r } //~ nll: outlives
fn implied<'a, 'b>(r: &'a &'b u32) -> &'a u32 { *r }
fn through_a_unique<'a, 'b>(r: &'a mut &'b mut u32) -> &'b u32 { *r } //~ nll: outlives
fn in_a_cell<'a, 'b: 'a>(held: Invariant<'b>) -> Invariant<'a> { held } //~ nll: outlives
fn parameter<T>(value: T) { lasting(value) } //~ nll: outlives
fn annotated_part() {
    let n = 1;
    let (mut r, _): (&'static u32, u32) = (&1, 1);
    r = &n; //~ nll: end-while-borrowed
}
fn borrowed_for_ever_in_a_loop(mut n: u32) {
    loop {
        let _r: &'static mut u32 = &mut n; //~ nll: borrow-while-borrowed //~ nll: end-while-borrowed
    }
}
fn returned_on_one_path(all: &mut Vec<u32>) -> &u32 {
    if let Some(first) = all.first() {
        return first;
    }
    all.push(1); //~ nll: borrow-while-borrowed
    &all[0]
}
fn main() {}
