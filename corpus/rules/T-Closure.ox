fn accepted() {
    let a: u32 = 1;
    let r = &uniq a;
    let f = |x: u32| -> unit { *r := x };
    f(2);
}

fn refused() {
    let a: u32 = 1;
    let r = &uniq a;
    let f = || -> u32 { a }; //~ oxide: T-Closure
    *r := 2;
}
