// The loan of `pair.0` is returned on one path only. NLL applies it to both: E0506. Polonius accepts.
fn first(pair: &mut (u32, u32)) -> &u32 {
    let left = &pair.0;
    if *left > 0 {
        return left;
    }
    pair.0 = 1;
    &pair.0
}
fn main() {
    println!("{}", first(&mut (0, 0)));
}
