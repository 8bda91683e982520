// A variable has its part of each type that is written in a path around it.
//@ kind: none
struct Holder<'a> { held: &'a u32 }
impl<'a> Holder<'a> {
    fn by_self(self) {
        let local = 1;
        let Self { mut held } = self;
        held = &local; //~ nll: end-while-borrowed
    }
    fn by_name(self) {
        let local = 1;
        let Holder { mut held } = self;
        held = &local;
    }
    fn twice(self) {
        let local = 1;
        let (Self { mut held },): (Holder<'_>,) = (self,);
        held = &local; //~ nll: end-while-borrowed
    }
}
fn main() {}
