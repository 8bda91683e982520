//@ oxide: accept
//@ nll: accept
struct Point(u32, u32);
fn main() {
    let mut pt = Point(6, 9);
    let x = &pt;
    let y = &pt;
}
