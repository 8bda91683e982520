//@ causes: deref-coercion
let boxed: Box<u32> = Box::new(1);
let view: &shrd u32 = &shrd boxed; //~ oxide: S-SharedRef
*view;
