// What is behind a captured shared reference outlives a call of the closure.
//@ oxide: accept
//@ nll: accept
fn keep<T>(_value: T) {}
fn outer<'a>(c: &'a u32) {
    let _closure = || keep::<&'a u32>(&*c);
}
fn main() {}
