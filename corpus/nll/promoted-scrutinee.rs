// A `ref` binding into a constant is promoted like a written borrow, but not inside an enum.
//@ kind: none
fn part_of_a_tuple() -> &'static u32 {
    let (ref first, _) = (1, 2);
    first
}
fn part_of_an_enum() -> &'static u32 {
    let Some(ref held) = Some(1) else { panic!() }; //~ nll: end-while-borrowed
    held
}
fn main() {}
