// Oxide moves the dangling reference and never uses it. Rust reborrows it, which is the fault.
//@ oxide: accept
//@ run: fault
//@ outcome: difference
//@ causes: implicit-reborrow
fn main() {
    [{ let mut num = 0; &mut num }, { panic!(); }];
}
