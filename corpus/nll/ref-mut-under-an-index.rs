// A `ref mut` anywhere in a pattern makes the library's `Index` on the way to the scrutinee the unique one.
//@ kind: none
//@ nll: accept
fn bump(mut all: Vec<&mut Option<&mut u32>>) {
    if let Some(&mut ref mut n) = *all[0] {
        *n += 1;
    }
}
fn main() {}
