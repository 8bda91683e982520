// A reserved reference keeps its target when the variable is pointed elsewhere, so earlier loans still conflict.
// rustc 1.95 accepts `before` and `between`: see triage/unreported/reserved-and-reassigned.
fn before<'a>(mut list: &'a mut Vec<u32>, other: &'a mut Vec<u32>) -> u32 {
    let first = &list[0];
    list.push({ list = other; 1 }); //~ nll: borrow-while-borrowed
    *first
}
fn between<'a>(mut list: &'a mut Vec<u32>, other: &'a mut Vec<u32>) -> u32 {
    let first;
    list.push({ first = &list[0]; list = other; 1 }); //~ nll: borrow-while-borrowed
    *first
}
fn ended<'a>(mut list: &'a mut Vec<u32>, other: &'a mut Vec<u32>) {
    let first = &list[0];
    list.push({ list = other; *first });
}
fn main() {}
