// Two shared slices of one array may overlap.
//@ oxide-2018: accept
//@ run: value
//@ output: 4

fn main() {
    let a = [1u32, 2, 3];
    let (s, t) = (&a[0..2], &a[1..3]);
    println!("{}", s[1] + t[0]);
}
