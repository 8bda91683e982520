// Structs unify by their arguments.

struct W<T>(T);

fn accepted() {
    let (mut a, mut b) = (1u32, 2u32);
    let both = if true { W(&a) } else { W(&b) };
    drop(both);
    b = 3;
}

fn refused() {
    let (mut a, mut b) = (1u32, 2u32);
    let both = if true { W(&a) } else { W(&b) };
    b = 3; //~ oxide-2018: T-Assign
}
