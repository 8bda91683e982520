//! Readers and printers.

mod draw;
mod precedence;
mod print;
mod std_paths;

pub use draw::draw;
pub use print::{print_oxide, print_rust};

use crate::syntax::{Program, Source};

/// A program, and where its nodes are in the text that it was read from.
#[derive(Clone, Debug)]
pub struct Parsed {
    pub program: Program,
    pub source: Source,
}

/// Why a text gave no program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    #[error("line {line}: {message}")]
    Syntax { line: usize, message: String },
    #[error("line {line}: unsupported: {construct}")]
    Unsupported { line: usize, construct: String },
}

pub fn read_oxide(_text: &str) -> Result<Parsed, ReadError> {
    todo!()
}

pub fn read_rust(_text: &str) -> Result<Parsed, ReadError> {
    todo!()
}
