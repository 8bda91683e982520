fn accepted() {
    letprov<'r, 's> {
        let a: u32 = 1;
        let x: &'r shrd u32 = &'r shrd a;
        &'s shrd a;
        *x;
    }
}

fn refused() {
    letprov<'r> {
        let a: u32 = 1;
        let x: &'r shrd u32 = &'r shrd a;
        &'r shrd a; //~ oxide: T-Borrow
        *x;
    }
}
