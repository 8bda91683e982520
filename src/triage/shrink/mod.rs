//! The smaller programs that the minimizer tries in place of a given one.
//!
//! Each pass makes edits that usually keep a program well typed, and [`is_well_typed`] tells those that did not.
//! No edit need keep a program's meaning: the minimizer keeps a candidate only if it shows the same disagreement.

mod exprs;
mod facts;
mod generics;
mod items;
mod locals;
mod names;
mod size;
mod statements;
#[cfg(test)]
mod tests;
mod types;
mod visit;

pub use names::{canonical_names, with_unique_names};
pub use size::size;

use super::guard::guard;
use crate::elaborate::elaborate;
use crate::syntax::{Edition, Program};
use facts::Facts;

/// The coarse passes come first, so that they are the ones that run on a program too large for all of them.
const PASSES: [fn(&mut Shrinker); 13] = [
    items::delete_items,
    statements::delete_ranges,
    exprs::strip_everywhere,
    statements::hoist,
    statements::eliminate_variables,
    items::inline_calls,
    items::simplify_signatures,
    exprs::simplify_exprs,
    types::simplify_adts,
    types::simplify_structures,
    generics::simplify_generics,
    exprs::simplify_patterns,
    types::simplify_annotations,
];

/// The sum of the sizes of one call's candidates, which bounds its time and memory.
const BUDGET: usize = 4_000_000;

/// Numbered programs that are each smaller than `program` by [`size`], the smallest first. Some may be equal, or ill typed.
pub fn candidates(program: &Program) -> Vec<Program> {
    let program = names::with_unique_names(program);
    let facts = Facts::of(&program);
    let mut shrinker =
        Shrinker { program: &program, facts: &facts, limit: size(&program), spent: 0, found: Vec::new() };
    PASSES.iter().for_each(|pass| pass(&mut shrinker));
    let mut found = shrinker.found;
    found.sort_by_cached_key(size);
    found
}

pub fn is_well_typed(program: &Program) -> bool {
    let checked = guard(|| elaborate(program, Edition::default()).is_ok_and(|typed| typed.errors.is_empty()));
    // One candidate that elaboration cannot cope with must not end the search.
    checked.unwrap_or(false)
}

/// In `program` no two variables have one name, so code can be moved and uses found without regard to scopes.
struct Shrinker<'p> {
    program: &'p Program,
    facts: &'p Facts<'p>,
    limit: usize,
    spent: usize,
    found: Vec<Program>,
}

impl Shrinker<'_> {
    /// Keeps what `edit` makes of a copy of the program, if that is smaller.
    fn offer(&mut self, edit: impl FnOnce(&mut Program)) {
        if self.spent > BUDGET {
            return;
        }
        let mut candidate = self.program.clone();
        edit(&mut candidate);
        generics::drop_unused_params(&mut candidate);
        let size = size(&candidate);
        if size < self.limit {
            candidate.number();
            self.spent += size;
            self.found.push(candidate);
        }
    }
}
