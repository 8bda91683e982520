// Places that cannot give up their value.
//@ kind: none
struct Token(u32);
struct Guarded(Token);
impl Drop for Guarded {
    fn drop(&mut self) {}
}
fn behind_a_reference(token: &mut Token) -> Token { *token } //~ nll: move-out
fn by_index(all: [Token; 2], at: usize) -> Token { all[at] } //~ nll: move-out
fn out_of_a_vec(all: Vec<Token>) -> Token { all[0] } //~ nll: move-out
fn under_a_destructor(guarded: Guarded) -> Token { guarded.0 } //~ nll: move-out
fn main() {}
