//@ oxide: accept
struct Point(u32, u32);
fn main() {
    let mut pt: Point = Point(6, 9);
    let x: &'a mut u32 = &mut pt.0;
    let y: &'b mut u32 = &mut pt.1;
    *x = *y;
}
