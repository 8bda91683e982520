// The second pointer type no longer says that its argument is `'static`: rust-lang/rust#25860, in two steps.
fn shorten<'s, 'l>(_: &'s &'l (), val: &'l u32) -> &'s u32 { val }
fn main() {
    let honest: for<'x> fn(&'static &'x (), &'x u32) -> &'static u32 = shorten;
    let _lying: for<'x> fn(&'static &'static (), &'x u32) -> &'static u32 = honest; //~ nll: implied-bounds
}
