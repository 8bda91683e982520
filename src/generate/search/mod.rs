//! A search that learns within one unit of work.
//!
//! Most programs are new ones. The others are mutants of a user's seeds, or of earlier programs of the unit that
//! showed something new: a meeting of one of `nll`'s rules with a kind of loan, place and context, or one
//! construct inside another. A mutant of such a program is kept only if it shows something new in turn.

mod census;
mod mutate;
mod reach;

use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arbitrary::Unstructured;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub use reach::Reach;

use super::dice::Dice;
use super::plan::Aim;
use super::{Checked, Generated, aimed, bytes_for, mix};
use crate::elaborate::{Typed, elaborate};
use crate::machine::{self, End};
use crate::model::nll;
use crate::syntax::{Edition, Program};

/// One unit in so many is written to be built and run.
pub const RUN_EVERY: u64 = 10;
/// How many of its programs, in percent, are aimed at that.
const AIMED_AT_RUNS: usize = 75;
/// How often, in percent, a mutant is sought: without seeds, and with them.
const MUTANTS: usize = 20;
const MUTANTS_WITH_SEEDS: usize = 60;
/// How many mutations are tried before a new program is taken after all.
const TRIES: usize = 3;
/// The most that one program's discoveries count towards its being mutated.
const MAX_MERIT: usize = 8;
/// A mutant that runs longer than this is taken not to end.
const FUEL: u64 = 20_000;

/// The programs of one unit of work, without end.
pub struct Search<'s> {
    seed: u64,
    index: u64,
    is_for_runs: bool,
    edition: Edition,
    seeds: &'s [Program],
    parents: Vec<Program>,
    merits: Vec<u32>,
    /// Hashes of the programs so far, and of what they showed.
    seen: FxHashSet<u64>,
}

/// What the models make of a program.
struct Examined {
    checked: Checked,
    mistakes: usize,
    /// Hashes of what no earlier program showed.
    news: Vec<u64>,
}

impl<'s> Search<'s> {
    pub(super) fn new(seed: u64, unit: u64, edition: Edition, seeds: &'s [Program]) -> Search<'s> {
        let (parents, merits, seen) = Default::default();
        let is_for_runs = unit.is_multiple_of(RUN_EVERY);
        Search { seed: mix(seed, unit), index: 0, is_for_runs, edition, seeds, parents, merits, seen }
    }

    fn next_bytes(&mut self) -> impl AsRef<[u8]> + use<> {
        self.index += 1;
        bytes_for(self.seed, self.index)
    }

    fn examine(&self, program: &Program) -> Option<Examined> {
        let mut examined = examine(program, self.edition)?;
        examined.news.retain(|hash| !self.seen.contains(hash));
        Some(examined)
    }

    fn learn(&mut self, program: Program, examined: Examined) -> Generated {
        let merit = examined.news.into_iter().filter(|&hash| self.seen.insert(hash)).count();
        if merit > 0 && examined.mistakes <= 1 {
            self.parents.push(program.clone());
            self.merits.push(merit.min(MAX_MERIT) as u32);
        }
        Generated { program, checked: Some(examined.checked) }
    }

    /// A seed or an earlier program, and another to take parts from.
    fn parent_and_donor(&mut self, of_seed: bool, dice: &mut Dice) -> Option<(&Program, &Program)> {
        let parent = if of_seed {
            &self.seeds[dice.below(self.seeds.len())]
        } else {
            // A parent wears out, so that one family, which may crash the compiler, does not fill the unit.
            let index = dice.weighted(&self.merits)?;
            self.merits[index] /= 2;
            &self.parents[index]
        };
        let donor = dice.below(self.seeds.len() + self.parents.len());
        Some((parent, self.seeds.iter().chain(&self.parents).nth(donor)?))
    }

    fn mutant(&mut self, dice: &mut Dice) -> Option<Generated> {
        let of_seed = !self.seeds.is_empty() && (self.parents.is_empty() || dice.percent(60));
        let (parent, donor) = self.parent_and_donor(of_seed, dice)?;
        let mutant = mutate::mutate(parent, donor, dice)?;
        self.seen.insert(FxBuildHasher.hash_one(&mutant)).then_some(())?;
        let is_kept = |it: &Examined| {
            it.mistakes <= 1 && (of_seed || !it.news.is_empty()) && ends_well(&it.checked.typed)
        };
        match catch_unwind(AssertUnwindSafe(|| self.examine(&mutant).filter(is_kept))) {
            Ok(examined) => Some(self.learn(mutant, examined?)),
            // A program that makes a model panic is handed out, so that the campaign reports it.
            Err(_) => Some(mutant.into()),
        }
    }

    fn newcomer(&mut self, dice: &mut Dice) -> Generated {
        let aim = if self.is_for_runs && dice.percent(AIMED_AT_RUNS) { Aim::Runs } else { Aim::Checker };
        let program = aimed(&mut Unstructured::new(self.next_bytes().as_ref()), self.edition, aim);
        self.seen.insert(FxBuildHasher.hash_one(&program));
        // Whatever the models make of it, it is handed out: they may be the ones at fault.
        match catch_unwind(AssertUnwindSafe(|| self.examine(&program))) {
            Ok(Some(examined)) => self.learn(program, examined),
            Ok(None) | Err(_) => program.into(),
        }
    }
}

/// For a search that is someone else's: the program, checked, and hashes of all that it shows.
pub fn shown_by(program: Program, edition: Edition) -> (Generated, Vec<u64>) {
    match catch_unwind(AssertUnwindSafe(|| examine(&program, edition))) {
        Ok(Some(Examined { checked, news, .. })) => (Generated { program, checked: Some(checked) }, news),
        Ok(None) | Err(_) => (program.into(), Vec::new()),
    }
}

fn examine(program: &Program, edition: Edition) -> Option<Examined> {
    let typed = elaborate(program, edition).ok().filter(|typed| typed.errors.is_empty())?;
    let mut news = Vec::new();
    census::visit(program, &mut |within, construct| news.push(FxBuildHasher.hash_one((within, construct))));
    let nll = nll::check_observed(&typed, &mut |observation| news.push(FxBuildHasher.hash_one(observation)));
    let mistakes = nll.rejections().iter().map(|rejection| rejection.group).unique().count();
    Some(Examined { checked: Checked { typed, nll }, mistakes, news })
}

/// Whether a program ends, and does the same with and without `-O`.
fn ends_well(typed: &Typed) -> bool {
    match machine::run(typed, &machine::Options { fuel: FUEL, ..machine::Options::default() })
        .map(|run| run.end)
    {
        Ok(End::OutOfFuel) | Err(_) => false,
        Ok(End::Panic { message, .. }) => !message.contains("overflow"),
        Ok(End::Value | End::Fault(_)) => true,
    }
}

impl Iterator for Search<'_> {
    type Item = Generated;

    fn next(&mut self) -> Option<Generated> {
        let bytes = self.next_bytes();
        let mut dice = Dice::new(&mut Unstructured::new(bytes.as_ref()));
        let tries = if dice.percent(if self.seeds.is_empty() { MUTANTS } else { MUTANTS_WITH_SEEDS }) {
            TRIES
        } else {
            0
        };
        (0..tries).find_map(|_| self.mutant(&mut dice)).or_else(|| Some(self.newcomer(&mut dice)))
    }
}
