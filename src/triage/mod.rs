//! Comparing, explaining and minimizing.

pub mod shrink;
