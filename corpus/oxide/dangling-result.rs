// The result is in use while the body's variables end.
//@ nll: reject
fn pick<'a>(x: &'a u32, first: bool) -> &'a u32 {
    let own = 1;
    let r = if first { x } else { &own }; //~ oxide: WF-StackTyping
    r
}
fn main() {}
