// A guard runs once for each alternative.
//@ kind: none
//@ oxide: reject
//@ run: fault
fn main() {
    let a = vec![0];
    match vec![0] {
        ref b | ref b if {
            a;
            b.is_empty()
        } => (),
        _ => (),
    };
}
