// Two fields have one lifetime, so the second element is moved, where the first is reborrowed.
//@ kind: none
struct Views<'a> { pair: [&'a mut u32; 2], spare: &'a mut u32 }
fn main() {
    let mut views = Views { pair: [&mut 0, &mut 0], spare: &mut 0 };
    views.pair = [views.pair[0], views.spare];
    *views.spare = 0; //~ nll: use-of-moved
}
