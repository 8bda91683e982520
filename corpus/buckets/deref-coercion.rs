//@ bucket: deref-coercion
//@ oxide: reject
//@ nll: accept
// Oxide rejects: `&Box<u32>` is not `&u32`. rustc inserts the dereference and accepts.
fn main() {
    let boxed: Box<u32> = Box::new(1);
    let view: &u32 = &boxed;
    let _seen: u32 = *view;
}
