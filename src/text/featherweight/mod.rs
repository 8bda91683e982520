//! Featherweight Rust in its paper's syntax. docs/featherweight.md has the grammar.

mod lexer;
mod print;
mod read;

pub use print::print_featherweight;
pub use read::read_featherweight;
