// With -O the second call sees what the first one wrote, and takes the other arm.
struct S0 { x0: u32 }
impl Drop for S0 {
    fn drop(&mut self) {
        println!("");
    }
}
fn main() {
    let b = |mut a: (_, (_, _))| {
        match a.1.1 {
            0..=2 => a = (S0 { x0: 0 }, (0, a.1.0)),
            _ => (),
        }
        a
    };
    b((S0 { x0: 7 }, (3, 2)));
    b((S0 { x0: 7 }, (3, 2)));
}
