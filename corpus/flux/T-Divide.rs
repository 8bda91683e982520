// Supplied: a divisor must not be 0, and a quotient is rounded towards it.

#[flux::sig(fn(i32[-2]) -> i32[-3])]
fn accepted(x: i32) -> i32 {
    7 / x + -1 / 2
}

fn refused(x: i32) -> i32 {
    7 % x //~ flux: T-Divide
}
