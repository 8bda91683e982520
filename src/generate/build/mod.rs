//! The constructs, a file for each family. `value` and `statement` have the two main tables.

mod adt;
mod aggregate;
mod block;
mod borrow;
mod branch;
mod call;
mod closure;
mod function;
mod generalize;
mod library;
mod lifetime;
mod loops;
mod near_miss;
mod observe;
mod optimiser;
mod pattern;
mod place;
mod pointer;
mod scalar;
mod statement;
mod types;
mod value;
mod whole;
mod written;

pub use whole::program;
