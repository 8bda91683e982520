// A unique slice writes to its array.
//@ oxide-2018: accept
//@ run: value
//@ output: 7

fn main() {
    let mut a = [1u32, 2, 3];
    let s = &mut a[1..3];
    s[0] = 7;
    drop(s);
    println!("{}", a[1]);
}
