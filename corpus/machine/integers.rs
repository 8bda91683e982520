// Each width wraps, extends and divides as in Rust.
//@ kind: none
//@ nll: accept
//@ run: panic
//@ output: 4294967168 -42 -64 44
fn take<T>(_value: T) {}
fn same<T>(value: T) -> T { value }
fn main() {
    let n: i8 = -128;
    println!("{} {} {} {}", n as u32, n / 3, n >> 1, 200u8.wrapping_add(100));
    take(same(n) - 1);
}
