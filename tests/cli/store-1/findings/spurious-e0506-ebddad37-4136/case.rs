fn main() {
    let a = &mut &mut 0;
    **a = 0;
}
