// Growing a `Vec` may move its elements.
//@ kind: none
//@ run: fault
fn main() {
    let mut all = vec![1];
    let first = &all[0];
    all.push(2); //~ nll: borrow-while-borrowed
    println!("{}", first);
}
