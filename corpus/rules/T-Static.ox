//@ oxide: accept
fn accepted() -> &'static shrd u32 {
    let r = &shrd 7;
    r
}
