//@ oxide: accept
fn accepted() {
    let u: unit = ();
}
