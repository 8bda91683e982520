// A pointer with a fraction above 0 is passed as a value.
//@ oxide-2018: accept
//@ run: value
//@ output: 8

fn sum(x: &u32, y: &u32) -> u32 { *x + *y }

fn main() {
    let a = 4u32;
    println!("{}", sum(&a, &a));
}
