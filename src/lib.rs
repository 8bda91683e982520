//! A differential fuzzer for rustc's borrow checker.
//!
//! This library is what the `oxidiff` command and the fuzz target are made of, and it exports only their two
//! entry points. `docs/architecture.md` follows a program through the modules, each of which imports only from
//! those above it.

// A fuzz target has no command line, and builds in a fraction of the time without what only that reaches.
#![cfg_attr(fuzzing, allow(dead_code, unused_imports))]

mod syntax;

mod text;

mod elaborate;

mod model;

mod machine;

mod generate;

mod rustc;

mod triage;

mod campaign;

#[cfg(not(fuzzing))]
mod cli;

pub use campaign::libfuzzer;
#[cfg(not(fuzzing))]
pub use cli::main;
