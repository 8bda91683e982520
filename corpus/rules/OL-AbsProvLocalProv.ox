//@ oxide: accept
fn accepted<'a>(x: &'a shrd u32) {
    letprov<'r> {
        let y: &'r shrd u32 = x;
    }
}
