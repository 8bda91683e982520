//@ nll: reject
fn main() {
    let mut m: u32 = 6;
    let mut n: u32 = 5;
    let mut x: &u32 = &n;
    if false {
        x = &m;
    }
    &mut m; //~ oxide: T-Borrow
    *x;
}
