//! Readers and printers.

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

/// Prints a numbered program in the paper's syntax.
pub fn print_oxide(_program: &Program) -> Source {
    todo!()
}

/// Prints a numbered program as Rust that compiles alone, and also as the body of a `mod`.
pub fn print_rust(_program: &Program) -> Source {
    todo!()
}
