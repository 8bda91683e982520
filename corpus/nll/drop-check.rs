// A destructor keeps the loans in its value live, for as long as the value may be there.
//@ kind: none
fn take<T>(_value: T) {}
fn coin() -> bool { true }
struct Token(u32);
struct Watch<'a>(&'a u32);
impl Drop for Watch<'_> {
    fn drop(&mut self) {
        println!("{}", self.0);
    }
}
fn in_a_vec() {
    let mut all = Vec::new();
    let n = 1;
    all.push(&n);
}
fn watched_in_a_vec() {
    let mut all = Vec::new();
    let n = 1;
    all.push(Watch(&n)); //~ nll: end-while-borrowed
}
fn moved_away(mut n: u32) {
    let watch = Watch(&n);
    take(watch);
    n = 2;
}
fn partly_moved_away(mut n: u32) {
    let pair = (Watch(&n), Token(1));
    take(pair.0);
    n = 2; //~ nll: assign-while-borrowed
}
fn only_when_unwinding() {
    let watch;
    let boxed = Box::new(1);
    watch = Watch(&boxed); //~ nll: end-while-borrowed
    coin();
    take(watch);
}
fn array_iterator(mut n: u32) {
    for _r in [&n] {
        n = 2; //~ nll: assign-while-borrowed
        break;
    }
}
fn main() {}
