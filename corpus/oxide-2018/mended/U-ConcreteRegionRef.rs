// As printed, U-ConcreteRegionRef unites regions behind a unique reference, through which one is then written to
// the other.
//@ run: fault

fn main() {
    let (a, mut b) = (1u32, 2u32);
    let (mut r, mut s) = (&a, &b);
    let t = s;
    let p = if true { &mut r } else { &mut s }; //~ oxide-2018: T-Branch
    *p = t;
    drop(p);
    drop(s);
    drop(t);
    b = 3;
    let m = *r;
}
