//@ oxide: accept
//@ nll: accept
struct Point(u32, u32);
fn main() {
    let cond = true;
    let mut pt: Point = Point(3, 2);
    if cond {
        let x = &mut pt.0;
        *x = 4;
    } else {
        let p = &mut pt;
        (*p).1 = 5;
    }
}
