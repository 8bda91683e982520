//@ oxide: accept
fn accepted() {
    let b: bool = true;
}
