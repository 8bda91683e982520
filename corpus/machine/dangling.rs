// The storage ends with its block.
//@ kind: none
//@ run: fault
fn main() {
    let r;
    {
        let n = 1;
        r = &n; //~ nll: end-while-borrowed
    }
    println!("{}", r);
}
