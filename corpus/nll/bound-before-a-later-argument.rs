// The bound on the first argument gives the second its type, so that is reborrowed.
//@ kind: none
//@ nll: accept
fn apply<T>(_: impl Fn(T), _: T) {}
fn takes(_: &mut u8) {}
fn twice(unique: &mut u8) {
    apply(takes, unique);
    *unique = 1;
}
fn main() {}
