// An unknown element or field type gives a closure no signature, so its parameter has one lifetime only.
//@ kind: none
struct Holder<T> { held: T }
fn of_array<F: Fn(&u8)>(_: [F; 1]) {}
fn of_struct<F: Fn(&u8)>(_: Holder<F>) {}
fn array() { of_array([|_n| {}]) } //~ nll: higher-ranked
fn literal() { of_struct(Holder { held: |_n| {} }) } //~ nll: higher-ranked
fn main() {}
