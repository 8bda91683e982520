//! A differential fuzzer for rustc's borrow checker.

pub mod syntax;

pub mod text;

pub mod elaborate;

pub mod model;

pub mod machine;

pub mod generate;

pub mod rustc;

pub mod triage;

pub mod campaign;

pub mod cli;
