// A `ref` binding into a constant is promoted like a written borrow.
//@ kind: none
//@ nll: accept
fn part_of_a_tuple() -> &'static u32 {
    let (ref first, _) = (1, 2);
    first
}
fn part_of_an_enum() -> &'static u32 {
    let Some(ref held) = Some(1) else { panic!() };
    held
}
fn main() {}
