// A value of an existential type has one index, and two such values have two.

#[flux::sig(fn() -> i32{v: v > 0})]
fn positive() -> i32 { 1 }

#[flux::sig(fn() -> i32[0])]
fn accepted() -> i32 {
    let a = positive();
    a - a
}

#[flux::sig(fn() -> i32[0])]
fn refused() -> i32 {
    positive() - positive() //~ flux: S-Idx
}
