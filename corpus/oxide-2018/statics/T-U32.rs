// A primitive has a base type and no effect, so it can be used again and again.
//@ oxide-2018: accept

fn accepted() {
    let a = 5u32;
    let b = (a, a);
}
