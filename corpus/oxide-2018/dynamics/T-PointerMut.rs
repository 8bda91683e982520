// A pointer with the whole fraction is passed as a value, while its place has none.
//@ oxide-2018: accept
//@ run: value
//@ output: 5

fn bump(x: &mut u32) { *x += 1; }

fn main() {
    let mut a = 4u32;
    bump(&mut a);
    println!("{}", a);
}
