//@ nll: reject
struct Point(u32, u32);
fn main() {
    let mut pt = Point(6, 9);
    let mut x = pt;
    let mut y = pt; //~ oxide: T-Move
}
