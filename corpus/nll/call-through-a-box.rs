// A box is called itself, so an `FnOnce` takes the whole box with it.
//@ kind: none
//@ output: 1
//@ output: 2
fn refills<F: FnOnce()>(mut boxed: Box<F>, other: F) {
    boxed();
    *boxed = other; //~ nll: use-of-moved
}
fn once<F: FnOnce()>(boxed: Box<F>) { boxed() }
fn again<F: FnMut()>(unique: &mut &mut Box<F>) { unique() }
fn main() {
    let owner = Box::new(1);
    once(Box::new(move || println!("{}", *{ owner })));
    again(&mut &mut Box::new(|| println!("2")));
}
