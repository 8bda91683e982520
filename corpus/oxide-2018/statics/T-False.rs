// A primitive has a base type and no effect, so it can be used again and again.
//@ oxide-2018: accept

fn accepted() {
    let a = false;
    let b = (a, a);
}
