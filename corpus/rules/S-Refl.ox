//@ oxide: accept
fn accepted() {
    let a: u32 = 1;
}
