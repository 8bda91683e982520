// A variable enters the context whole, and must be whole again where its scope ends.

fn accepted() {
    let m = { let n = 1u32; let r = &n; *r };
}

fn refused() {
    let r = { let n = 1u32; &n }; //~ oxide-2018: T-Let
}
