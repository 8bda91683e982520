//! The models. Each takes an elaborated term and gives a [`Verdict`]. None imports another, or asks a compiler.

pub mod nll;
pub mod oxide;
mod verdict;

pub use verdict::{Class, Rejection, Verdict};
