// Any part of a constant is promoted, unless a pattern borrows another part uniquely.
//@ kind: none
fn table(index: usize) -> &'static u8 { &[(1, 2), (3, 4)][index].0 }
fn shared_with_a_write() -> &'static u8 {
    let (ref mut _flag, ref num) = (true, 0); //~ nll: end-while-borrowed
    num
}
fn main() {}
