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

use std::cell::Cell;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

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

/// The sum of the sizes of one program's candidates, which bounds the time for listing them.
const BUDGET: usize = 4_000_000;

/// How many candidates are in memory at once.
const AT_ONCE: usize = 128;

/// Numbered programs that are each smaller than `program` by [`size`], the smallest first, without the first `skip`.
/// Some may be equal, or ill typed.
///
/// All the copies together would be most of a campaign's memory. So each edit is made once to learn its size, and again
/// when its turn has come.
pub fn candidates(program: &Program, skip: usize) -> impl Iterator<Item = Program> + use<> {
    let program = names::with_unique_names(program);
    let (limit, spent, mut order) = (size(&program), Cell::new(0), Vec::new());
    make(&program, &|_| spent.get() <= BUDGET, &mut |edit, candidate| {
        let size = size(&candidate);
        if size < limit {
            spent.update(|spent| spent + size);
            order.push((size, edit));
        }
    });
    order.sort_unstable();
    (skip..order.len()).step_by(AT_ONCE).flat_map(move |first| {
        let turns: FxHashMap<usize, usize> =
            order[first..].iter().take(AT_ONCE).map(|&(_, edit)| edit).zip(0..).collect();
        let mut made = BTreeMap::new();
        make(&program, &|edit| turns.contains_key(&edit), &mut |edit, mut candidate| {
            candidate.number();
            made.insert(turns[&edit], candidate);
        });
        made.into_values()
    })
}

/// Runs the passes, whose edits are numbered in order, and gives `take` the result of each that `is_wanted`.
fn make(program: &Program, is_wanted: &dyn Fn(usize) -> bool, take: &mut dyn FnMut(usize, Program)) {
    let mut shrinker = Shrinker { program, facts: &Facts::of(program), offered: 0, is_wanted, take };
    PASSES.iter().for_each(|pass| pass(&mut shrinker));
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
    offered: usize,
    is_wanted: &'p dyn Fn(usize) -> bool,
    take: &'p mut dyn FnMut(usize, Program),
}

impl Shrinker<'_> {
    /// What `edit` makes of a copy of the program is a candidate, if it is smaller.
    fn offer(&mut self, edit: impl FnOnce(&mut Program)) {
        self.offered += 1;
        if (self.is_wanted)(self.offered) {
            let mut candidate = self.program.clone();
            edit(&mut candidate);
            generics::drop_unused_params(&mut candidate);
            (self.take)(self.offered, candidate);
        }
    }
}
