struct Point(u32, u32);
fn main() {
    let mut pt: Point = Point(6, 9);
    let x: &'a mut Point = &mut pt;
    let y: &'b Point = &pt; //~ oxide: T-Borrow
    x.0 = y.1;
}
