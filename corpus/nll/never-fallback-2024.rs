// Since edition 2024 a closure that only diverges returns `!`, so nothing follows its call.
//@ edition: 2024
//@ kind: none
//@ nll: accept
fn main() {
    let (stop, owner) = (|| panic!(), Box::new(0));
    drop(owner);
    stop();
    drop(owner);
}
