fn main() {
    let mut a = 0;
    let b = &a;
    a = 0;
    b;
}
