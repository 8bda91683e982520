// A failed `assert_eq!` shows both sides after its message.
//@ kind: none
fn main() {
    let mut count = 1;
    assert_eq!(count, 1, "{}", { count = 2; 0 }); //~ nll: assign-while-borrowed
}
