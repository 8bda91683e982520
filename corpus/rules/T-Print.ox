fn accepted() {
    let a: u32 = 1;
    let r = &uniq a;
    println!("{}", r);
}

fn refused() {
    let a: u32 = 1;
    let r = &uniq a;
    println!("{} {}", a, r); //~ oxide: T-Borrow
}
