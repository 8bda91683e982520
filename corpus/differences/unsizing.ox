//@ causes: unsizing
let a: [u32; 2] = [1, 2];
let all: &shrd [u32] = &shrd a; //~ oxide: S-SharedRef
