//@ nll: reject
struct Point(u32, u32);
fn main() {
    let mut pt = Point(6, 9);
    let x = &mut pt;
    let y = &mut pt; //~ oxide: T-Borrow
    x.0 = 1;
}
