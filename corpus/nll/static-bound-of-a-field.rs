// The bounds that fields need are inferred, but never `'static`.
//@ kind: none
struct Lent<'a, T>(&'a T);
struct Lasting<'a>(Lent<'static, &'a u32>); //~ nll: outlives
fn main() {}
