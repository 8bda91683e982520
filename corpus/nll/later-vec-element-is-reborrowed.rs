// The elements of `vec!` are arguments of a generic call, so none has the wanted type down to its regions.
//@ kind: none
fn in_a_vec(x: &mut u32, y: &mut u32) {
    let mut a = vec![&mut *x];
    let b = &mut *y;
    a = vec![&mut *x, b];
    *b = 1;
}
fn written<'a>(x: &'a mut u32, y: &'a mut u32) {
    let list: Vec<&'a mut u32> = vec![x, y];
    *y = 1; //~ nll: assign-while-borrowed
}
fn main() {}
