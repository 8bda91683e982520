//! The reference borrow checker: what Rust promises.

use super::Verdict;
use crate::elaborate::Typed;

pub fn check(_program: &Typed) -> Verdict {
    todo!()
}
