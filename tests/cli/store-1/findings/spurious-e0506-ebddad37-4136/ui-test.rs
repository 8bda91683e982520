//@ edition: 2021
//@ compile-flags: --cap-lints=allow
//@ check-pass

fn main() {
    let a = &mut &mut 0;
    **a = 0;
}
