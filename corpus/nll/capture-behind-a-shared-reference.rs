// The write is refused once, at the capture, and not again for being in an `Fn` closure.
//@ kind: none
struct Score { points: u32 }
fn call<F: Fn()>(_: F) {}
fn bump(score: &Score) {
    call(|| { //~ nll: mutability
        score.points = 3;
    });
}
fn main() {}
