// An `impl Trait` holds only the lifetimes that it captures.
//@ kind: none
fn captured<'a>(r: &'a u32) -> impl Sized + 'a { r }
fn not_captured(r: &u32) -> impl Sized { r } //~ nll: hidden-type
fn borrows_a_local(n: u32) -> impl Fn() -> u32 { || n } //~ nll: end-while-borrowed
fn may_have_a_destructor(mut n: u32) {
    let _held = captured(&n);
    n = 2; //~ nll: assign-while-borrowed
}
fn main() {}
