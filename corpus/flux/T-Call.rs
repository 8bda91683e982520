// A call instantiates the signature, and must meet its precondition.

#[flux::sig(fn(i32[@n]) -> i32[n - 1] requires n > 0)]
fn down(x: i32) -> i32 { x - 1 }

#[flux::sig(fn() -> i32[4])]
fn accepted() -> i32 {
    down(down(6))
}

fn refused() -> i32 {
    down(down(1)) //~ flux: T-Call
}
