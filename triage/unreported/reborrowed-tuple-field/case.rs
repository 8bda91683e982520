fn main() {
    ({
        let mut a = 0;
        &mut a
    }, panic!());
}
