// A tuple's field is reborrowed only if a type is wanted of it, so the dangling reference is never used.
//@ nll: accept
//@ run: panic
fn main() {
    ({ let mut num = 0; &mut num }, { panic!(); });
}
