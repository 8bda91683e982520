// A `for<..>` promises every lifetime.
//@ kind: none
fn take<T>(_value: T) {}
fn lasting(r: &'static u32) -> &'static u32 { r }
fn any(r: &u32) -> &u32 { r }
fn wants<'b, F: Fn(&u32) -> &'b u32>(_call: F) {}
fn less_general() { let _call: fn(&'static u32) -> &'static u32 = any; }
fn result_tied_to_the_argument() { wants(|r| r); } //~ nll: outlives
fn loan_passes_through(mut n: u32) {
    let call: fn(&u32) -> &u32 = any;
    let r = call(&n);
    n = 2; //~ nll: assign-while-borrowed
    take(r);
}
fn main() {}
