// The parameter of `String::from` is generic, so nothing is reborrowed for it.
//@ kind: none
fn twice(text: &mut str) {
    String::from(text);
    text.len(); //~ nll: use-of-moved
}
fn main() {}
