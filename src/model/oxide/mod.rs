//! Oxide's type system.

mod difference;

pub use difference::{Difference, Differences};

use super::Verdict;
use crate::elaborate::Typed;

pub fn check(_program: &Typed, _differences: Differences) -> Verdict {
    todo!()
}
