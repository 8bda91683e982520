// An implicit unique borrow for a call is only reserved until the call.
//@ kind: none
fn set(target: &mut u32, value: u32) { *target = value; }
fn receiver(mut all: Vec<usize>) { all.push(all.len()); }
fn reborrowed_argument(r: &mut u32) { set(r, *r); }
fn written_borrow(mut n: u32) { set(&mut n, n); } //~ nll: read-while-borrowed
fn write_while_reserved(r: &mut u32) {
    set(r, {
        *r = 1; //~ nll: assign-while-borrowed
        2
    });
}
fn library_index(mut all: Vec<u32>) { all[all.len() - 1] = 2; } //~ nll: borrow-while-borrowed
fn main() {}
