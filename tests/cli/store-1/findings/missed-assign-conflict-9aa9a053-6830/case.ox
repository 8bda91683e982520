fn main() {
    letprov<'r0, 'r1> {
        let a: i32 = 0;
        let imm b: &'r0 shrd i32 = &'r1 shrd a;
        a := 0;
        b;
    }
}
