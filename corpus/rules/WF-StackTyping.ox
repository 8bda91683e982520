fn accepted() {
    let a: u32 = 1;
    let r = { &shrd a };
    *r;
}

fn refused() {
    let r = {
        let a: u32 = 1;
        &shrd a //~ oxide: WF-StackTyping
    };
    *r;
}
