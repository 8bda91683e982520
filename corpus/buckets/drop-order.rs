//@ bucket: drop-order
//@ oxide: accept
//@ nll: reject
//@ run: fault
// Oxide accepts: T-Drop may kill `watch` early. Rust drops `late` first, then runs the destructor: E0597.
struct Watch<'a>(&'a u32);
impl<'a> Drop for Watch<'a> {
    fn drop(&mut self) {
        let _seen: u32 = *self.0;
    }
}
fn main() {
    let early: u32 = 1;
    let mut watch: Watch = Watch(&early);
    let late: u32 = 2;
    watch = Watch(&late);
}
