// The variables of `whole @ part` must be able to coexist, used or not.
//@ kind: none
fn main() {
    let mut held = Some(1);
    let ref _whole @ Some(ref mut _part) = held else { return }; //~ nll: well-typed
}
