//@ oxide: accept
fn accepted<'a>(x: &'a shrd u32) -> &'a shrd u32 {
    x
}
