//! Bytes to terms.
