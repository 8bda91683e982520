// An existential type is below what each of its values is below.

#[flux::sig(fn() -> i32{v: v > 0})]
fn positive() -> i32 { 1 }

#[flux::sig(fn() -> i32{v: v >= 0})]
fn accepted() -> i32 {
    positive()
}

#[flux::sig(fn() -> i32[1])]
fn refused() -> i32 {
    positive() //~ flux: S-Idx
}
