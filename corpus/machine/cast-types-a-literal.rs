// A cast gives its type to a literal below `-`, `!` and blocks.
//@ output: -3000000000 3000000000
fn main() { println!("{} {}", -3000000000 as i64, { 3000000000 } as u64); }
