// A compiler may blame a use on any part that is missing, and report that part's move once.
//@ kind: none
//@ nll: reject
fn f<T>(mut a: (T, T)) {
    while {
        let (b, ref mut c) = a;
        true
    } {
        a = a;
        a.1;
    }
}
fn main() {}
