// No compiler that was tried gives all these errors. One may rightly be on another line.
//@ edition: 2021
//@ compile-flags: --cap-lints=allow

fn main() {
    let mut a = 0;
    let b = &a;
    a = 0; //~ ERROR E0506
    b;
}
