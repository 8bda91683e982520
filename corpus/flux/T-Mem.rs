// A new location holds nothing until it is written.

#[flux::sig(fn() -> i32[3])]
fn accepted() -> i32 {
    let a;
    a = 3;
    a
}

fn refused() -> i32 {
    let a: i32;
    a + 1 //~ flux: S-Mem
}
