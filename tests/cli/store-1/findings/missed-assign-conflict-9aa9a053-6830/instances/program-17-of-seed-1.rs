struct S0<T> { x: T, y: T }
struct S1<T> { x: u32, y: T }
impl<T> Drop for S0<T> {
    fn drop(&mut self) {
        &self.y;
    }
}
fn show(n: u32) { println!("{}", n) }
fn main() {
    let mut a: S1<S0<u32>> = S1 { x: 4, y: S0 { x: 4, y: 6 } };
    let mut b: u32 = a.y.y;
    a.y.y = a.x;
    show(a.y.y);
    let mut c: &S1<S0<u32>> = &a;
    show(c.y.x);
    a = S1 { x: (*c).y.x, y: S0 { x: 0, y: (*c).y.y } };
    a.y;
    let mut d: &mut &S1<S0<u32>> = &mut c;
}
