// As printed, T-Copy takes any fraction, even 0.
//@ run: fault

fn main() {
    let mut n = 1u32;
    let r = &mut n;
    let m = n; //~ oxide-2018: T-Copy
    *r = m;
}
