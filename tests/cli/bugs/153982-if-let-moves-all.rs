// The closure takes all of `a`, so the error comes a line early and the later one is not reported.
enum E0 { V0 }
fn main() {
    let a = (0, E0::V0);
    (|_| {
        if let (_, b) = a {};
    })(a.0);
    a;
}
