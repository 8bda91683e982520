// rustc copies the second argument, whose type is exactly the wanted one. Either way it is the same mistake.
//@ kind: none
//@ nll: reject
fn main() {
    let _ = || {
        let mut view = &0;
        std::mem::replace(&mut view, view);
    };
}
