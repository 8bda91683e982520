// Supplied: the scrutinee is moved or copied, and the arms are typed as branches.

enum E<'a> { A(&'a mut u32), B { count: u32 } }

fn accepted() {
    let mut n = 1u32;
    match E::A(&mut n) { E::A(r) => *r = 2, E::B { count } => {} }
    n = 3;
}

fn refused() {
    let e = E::B { count: 1 };
    match e { E::A(r) => {} _ => {} }
    let again = e; //~ oxide-2018: T-Move
}
