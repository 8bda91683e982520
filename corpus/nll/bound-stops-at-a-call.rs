// An `Fn` bound decides the kind of a closure that is the argument itself, and not of one inside another call.
//@ kind: none
//@ nll: accept
fn unbox<F: FnMut()>(boxed: Box<F>) -> F { *boxed }
fn main() {
    let call = unbox(Box::new(|| {}));
    call();
}
