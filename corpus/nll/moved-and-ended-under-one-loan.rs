// Whether unwinding also ends `owner` under the loan depends on which unwinding paths are shared.
//@ kind: none
//@ nll: reject
struct Owner<'a>(&'a mut u32);
impl Drop for Owner<'_> { fn drop(&mut self) {} }
fn takes(_: Owner) {}
fn main() {
    let mut unique = &mut 0;
    let owner = Owner(unique);
    *&mut 0 %= 1;
    unique = owner.0;
    takes(owner);
}
