fn main() {
    let a = [&mut (0,)];
    || {
        let (b,) = a[0];
    };
}
