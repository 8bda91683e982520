// Supplied: a struct or a variant holds the loans of its fields.

struct P<'a> { left: &'a mut u32, right: u32 }

fn accepted() {
    let mut n = 1u32;
    let p = P { left: &mut n, right: 2 };
    drop(p.left);
    n = p.right;
}

fn refused() {
    let mut n = 1u32;
    let p = P { left: &mut n, right: 2 };
    n = 3; //~ oxide-2018: T-Assign
}
