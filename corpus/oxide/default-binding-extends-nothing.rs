// Only a written `ref` extends a temporary, so the destructor runs while `first` is live.
//@ bucket: drop-order
struct Guard<'a>(&'a mut (u32, u32));
impl Drop for Guard<'_> {
    fn drop(&mut self) {
        self.0.0 = 0;
    }
}
fn main() {
    let mut pair = (1, 2);
    let Guard((first, _)) = Guard(&mut pair);
    *first = 3;
}
