// Supplied: an unsigned subtraction must not go below 0.

#[flux::sig(fn(usize{v: v > 0}) -> usize)]
fn accepted(x: usize) -> usize {
    x - 1
}

fn refused(x: usize) -> usize {
    x - 1 //~ flux: T-Minus
}
