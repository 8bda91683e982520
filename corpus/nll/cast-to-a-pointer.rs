// A cast to a reference or a function pointer demands the lifetimes that it writes.
//@ kind: none
fn first<'a>(left: &'a u32, _right: &u32) -> &'a u32 { left }
fn fits() -> u32 {
    *(first as for<'b> fn(&'static u32, &'b u32) -> &'static u32)(&1, &2)
}
fn too_short() {
    let num = 1u32;
    let _view = &num as &'static u32; //~ nll: end-while-borrowed
}
fn main() {}
