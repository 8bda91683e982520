//! Gives a term its plain types, and makes Rust's implicit steps explicit.

mod items;
pub mod library;
mod traits;
mod tree;
mod ty;

pub use items::*;
pub use tree::*;
pub use ty::*;

use crate::syntax::{Edition, Program, Unsupported};

/// Resolves the names and infers the types of a numbered program. An ill-typed one has [`Typed::errors`].
pub fn elaborate(_program: &Program, _edition: Edition) -> Result<Typed, Unsupported> {
    todo!()
}
