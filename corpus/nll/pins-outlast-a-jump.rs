// rustc 1.95 accepts all three: rust-lang/rust#161578, #161852 and #160598.
fn guard(mut slot: Option<u32>) {
    match slot {
        Some(_) if { slot = None; false } && return => {} //~ nll: change-while-pinned
        Some(_held) => {}
        None => {}
    }
}
fn index<'a>(mut cube: &'a [&'a [[u32; 1]]], other: &'a [&'a [[u32; 1]]]) {
    cube[0][{ cube = other; 0 }][{ return; 0 }]; //~ nll: change-while-pinned
}
fn set(slot: &mut u32, _: u32) -> &mut u32 { slot }
fn two_phase(slot: &mut u32, stop: bool) {
    let mut held = None;
    loop {
        held = Some(set(slot, if stop { break } else { 1 }));
        break;
    }
    let _view = &*slot; //~ nll: borrow-while-borrowed
    drop(held);
}
fn main() {}
