// The place of each loan is in the context. A run in which it is not faults.
//@ run: fault

fn main() {
    let r = { let n = 1u32; &n }; //~ oxide-2018: T-Let
    println!("{}", *r);
}
