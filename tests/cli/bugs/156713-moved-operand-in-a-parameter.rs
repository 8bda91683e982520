// The unwinding from the no-op drop of `Inner` destroys `outer` before the assignment has ended the loan.
struct Outer<'a>(Pair<'a>);
struct Pair<'a>(&'a mut u32, Inner);
struct Inner;
impl Drop for Outer<'_> { fn drop(&mut self) {} }
impl Drop for Inner { fn drop(&mut self) {} }
fn renew(mut outer: Outer<'_>) {
    outer.0 = Pair(outer.0.0, Inner);
}
fn main() {}
