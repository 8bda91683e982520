// A range that holds every value of its type tests nothing.
//@ kind: none
fn whole(mut byte: u8) {
    let unique = &mut byte;
    match byte { 0..=255 => {} }
    *unique = 1;
}
fn part(mut byte: u8) {
    let unique = &mut byte;
    match byte { 0..=254 => {} _ => {} } //~ nll: read-while-borrowed
    *unique = 1;
}
fn main() {}
