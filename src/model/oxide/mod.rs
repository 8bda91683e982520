//! Oxide's type system.
