// Since edition 2024 the temporaries of a tail end before the variables of its block.
//@ kind: none
//@ edition: 2024
struct Watch<'a>(&'a u32);
impl Drop for Watch<'_> {
    fn drop(&mut self) {
        println!("{}", self.0);
    }
}
fn same<T>(value: T) -> T { value }
fn in_a_tail() -> u32 {
    let n = 1;
    *Watch(&n).0
}
fn out_of_a_tail() -> u32 { *{ same(&same(1)) } } //~ nll: end-while-borrowed
fn main() {}
