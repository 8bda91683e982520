// A division by -1 is promoted only if the dividend is a literal other than the least integer.
//@ kind: none
fn safe() -> &'static i32 { &((2 + 2) / -2) }
fn literal() -> &'static i32 { &(4 / -1) }
fn negative() -> &'static i8 { &(-127 % -1) }
fn computed() -> &'static i32 { &((2 + 2) / -1) } //~ nll: end-while-borrowed
fn least() -> &'static i8 { &(-128 / -1) } //~ nll: end-while-borrowed
fn main() {}
