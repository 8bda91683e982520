fn accepted() {
    let a: u32 = 1;
    let b: u32 = letprov<'r> { *&'r shrd a };
}

fn refused() {
    let a: u32 = 1;
    let b = letprov<'r> { &'r shrd a }; //~ oxide: T-LetProv
}
