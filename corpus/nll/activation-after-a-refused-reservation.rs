// Once a reservation of `*unique` is refused, the activation of a later one is a part of the same mistake.
//@ kind: none
//@ nll: reject
fn takes(_: &mut u32) {}
fn main() {
    let unique = &mut 0;
    let first = &mut *unique;
    takes(unique);
    let shared = { *first = 1; &*unique };
    takes(unique);
    let _later = *shared;
}
