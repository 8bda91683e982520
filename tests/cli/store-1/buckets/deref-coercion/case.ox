fn main() {
    letprov<'r0, 'r1> {
        let _: &shrd u32 = &'r0 shrd &'r1 shrd 0;
    }
}
