// A closure drops the variables that it captures, and so needs each of them whole.

struct S(u32);

fn accepted() {
    let s = S(1);
    let f = move |n: u32| s.0 + n;
    f(1);
    f(2);
}

fn refused() {
    let s = S(1);
    let r = &s;
    let f = move || s.0; //~ oxide-2018: T-Closure
}
