struct Token(u32);

fn accepted(a: [u32; 3]) {
    a[1];
}

fn refused(a: [Token; 3]) {
    a[1]; //~ oxide: T-IndexCopy
}
