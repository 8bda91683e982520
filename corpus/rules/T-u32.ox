//@ oxide: accept
fn accepted() {
    let n: u32 = 7;
}
