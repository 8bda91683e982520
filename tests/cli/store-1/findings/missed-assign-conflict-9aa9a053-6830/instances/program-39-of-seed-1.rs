fn show(n: u32) { println!("{}", n) }
fn main() {
    let mut a: (u32, u32) = (3, 6);
    let mut b: &mut (u32, u32) = &mut a;
    if b.1 < b.0 {
        if true {
            b = &mut a;
        };
    } else {
        a.0 = b.0;
    }
    show(b.1);
}
