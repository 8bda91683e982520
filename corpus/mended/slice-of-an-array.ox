// As printed, T-BorrowSlice takes only a slice, and nothing makes the first one.
//@ oxide: accept
let a: [u32; 3] = [1, 2, 3];
let s = &shrd a[0..2];
(*s)[1];
