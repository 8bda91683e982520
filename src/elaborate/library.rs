//! The part of Rust's standard library that programs may use.

/// A library type that the language itself knows about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lang {
    Box,
    Option,
    Vec,
    Cell,
    String,
}

/// A library function that cannot be written in the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    BoxNew,
}
