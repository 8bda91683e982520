// The receiver alone decides the type of the elements.
//@ nll: accept
//@ kind: none
fn main() {
    let pair = [1u32, 2];
    println!("{}", pair.is_empty());
}
