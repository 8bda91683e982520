// As printed, U-RegionVarRef forgets the loans of its right side.
//@ run: fault

fn pick<'a>(x: &'a u32) -> &'a u32 {
    let n = 2u32;
    if false { x } else { &n } //~ oxide-2018: T-Let
}

fn main() {
    let n = 1u32;
    let m = pick(&n);
    let k = *m;
}
