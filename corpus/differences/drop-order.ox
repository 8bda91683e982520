//@ causes: drop-order
//@ oxide: accept
struct Watch<'a>(&'a shrd u32);
impl<'a> Drop for Watch<'a> {
    fn drop(&uniq self) {}
}
let a: u32 = 1;
let watch = Watch(&shrd a);
a := 2;
