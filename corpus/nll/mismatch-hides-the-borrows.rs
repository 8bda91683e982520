// rustc finds this mismatch before it checks borrows, and then checks none in that function.
//@ kind: none
//@ nll: reject
fn pick<'a, 'b>(_: &'a u32, right: &'b u32) -> &'b u32 { right }
fn main() {
    let _left: for<'a, 'b> fn(&'a u32, &'b u32) -> &'a u32 = pick;
    let mut num = 1;
    let view = &num;
    num = 2;
    println!("{}", view);
}
