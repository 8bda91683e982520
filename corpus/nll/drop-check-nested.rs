// The drop check sees a destructor however often one struct is nested around it.
//@ kind: none
//@ run: fault
struct Wrap<T>(T);
struct Watch<'a>(&'a u32);
impl Drop for Watch<'_> {
    fn drop(&mut self) {
        println!("{}", self.0);
    }
}
fn main() {
    let mut n = 0;
    let _held = Wrap(Wrap(Wrap(Watch(&n))));
    n = 1; //~ nll: assign-while-borrowed
}
