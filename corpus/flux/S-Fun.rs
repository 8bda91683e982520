// A function may ask for less, and promise more, than its type says.

#[flux::sig(fn(i32[@n]) -> i32[n + 1])]
fn up(x: i32) -> i32 { x + 1 }

#[flux::sig(fn(i32[@n]) -> i32[n - 1])]
fn down(x: i32) -> i32 { x - 1 }

#[flux::sig(fn(fn(i32{v: v > 0}) -> i32{v: v > 0}) -> i32{v: v > 0})]
fn apply(f: fn(i32) -> i32) -> i32 { f(f(1)) }

fn accepted() -> i32 {
    apply(up)
}

fn refused() -> i32 {
    apply(down) //~ flux: S-Fun
}
