// The closure takes all of `a`, so it holds no loan of `a.0` for the assignment to conflict with.
fn main() {
    let mut a: (_, Option<Box<u32>>) = (true, None);
    let c = || if let (false, b) = a {};
    a = a;
    c;
}
