// What may hold nothing is below nothing else.

fn accepted(c: bool) -> i32 {
    let a;
    if c { a = 1; } else { a = 2; }
    a
}

fn refused(c: bool) -> i32 {
    let a;
    if c { a = 1; }
    a //~ flux: S-Mem
}
