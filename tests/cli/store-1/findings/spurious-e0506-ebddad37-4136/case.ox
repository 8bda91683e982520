fn main() {
    letprov<'r0, 'r1> {
        let imm a = &'r0 uniq &'r1 uniq 0;
        **a := 0;
    }
}
