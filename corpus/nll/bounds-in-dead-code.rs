// In code that nothing reaches, a path through a type is checked with all that is inferred for it. A bare `::<_>` is not.
//@ kind: none
struct Lasting<T: 'static>(T);
fn through_a_type<T>(value: T) { return; Box::new(Lasting(value)); } //~ nll: outlives
fn in_the_macro<T>(value: T) { return; vec![Lasting(value)]; } //~ nll: outlives
fn plain<T>(value: T) { return; drop(Lasting(value)); }
fn hole<T>(value: T) { return; drop::<_>(Lasting(value)); }
fn main() {}
