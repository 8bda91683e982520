// What is matched must be a subtype of the type that the pattern's path writes.
//@ kind: none
struct View<'a>(&'a u8);
impl<'a> View<'a> {
    fn own(self) -> &'a u8 { let Self(inner) = self; inner }
    fn other<'b>(view: View<'b>) {
        let Self(_inner) = view; //~ nll: outlives
    }
}
fn written<'b>(view: View<'b>) {
    let View::<'static>(_inner) = view; //~ nll: outlives
}
fn main() {}
