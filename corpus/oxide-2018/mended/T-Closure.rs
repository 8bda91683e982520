// As printed, the type of a closure holds no loan, so capturing a reference drops it for good.
//@ run: fault

fn main() {
    let mut n = 1u32;
    let r = &n;
    let f = move || *r;
    n = 2; //~ oxide-2018: T-Assign
    f();
}
