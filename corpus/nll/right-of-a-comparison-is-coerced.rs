// Where a type compares only with itself, the right side is a coercion site.
//@ kind: none
//@ nll: accept
fn equal(n: &mut u8, known: Option<&mut u8>) {
    let _ = known == Some(n);
    *n = 1;
}
fn ordered(n: &mut u8, limit: &mut u8) {
    let _ = limit < { n };
    *n = 1;
}
fn dereferenced(text: &String, known: Option<&str>) -> bool { known == Some(text) }
fn main() {}
