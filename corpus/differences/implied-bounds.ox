//@ causes: implied-bounds
fn set<'a, 'b>(x: &'a uniq &'b uniq u32) {
    **x := 1; //~ oxide: OL-AbstractProvenances
}
fn main() {}
