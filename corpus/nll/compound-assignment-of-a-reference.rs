// With a reference on the right, `+=` calls the library: the place comes first, as a two-phase borrow.
//@ kind: none
//@ output: 11 2
fn overlaps(mut sum: u32) {
    sum += &sum; //~ nll: borrow-while-borrowed
}
fn main() {
    let (mut first, mut second) = (1, 2);
    let mut target = &mut first;
    *target += { target = &mut second; &10 };
    println!("{} {}", first, second);
}
