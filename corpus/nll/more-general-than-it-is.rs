// A function for one lifetime is no pointer for all.
//@ kind: none
fn lasting<'a: 'static>(r: &'a u32) -> &'a u32 { r }
fn more_general() { let _call: fn(&u32) -> &u32 = lasting; } //~ nll: higher-ranked
fn main() {}
