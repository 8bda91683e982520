//! Bytes to terms.
//!
//! [`program`] turns any bytes into a program that is well typed, ends, and is valid or one step from valid.
//! [`unit`] does so with bytes from a seed, and searches on from those.
//!
//! A program first draws a `plan`: its features, its size and its misstep. The tables in `build` then write it
//! from the top down, while `track` follows its moves and loans.

mod build;
mod dice;
pub mod enumerate;
mod gate;
mod plan;
mod refined;
mod search;
mod state;
mod term;
#[cfg(test)]
mod tests;
mod track;
mod ty;

use arbitrary::Unstructured;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

pub use gate::Gate;
use plan::Aim;
pub use search::{RUN_EVERY, Reach, shown_by};

use crate::elaborate::Typed;
use crate::model::{Model, Verdict};
use crate::syntax::{Edition, Program};

/// A program, and what the search has learnt of it already, so that no judge need work that out again.
pub struct Generated {
    pub program: Program,
    pub checked: Option<Checked>,
}

/// A program's types, and the verdict of `nll`.
pub struct Checked {
    pub typed: Typed,
    pub nll: Verdict,
}

impl From<Program> for Generated {
    fn from(program: Program) -> Generated {
        Generated { program, checked: None }
    }
}

/// The numbered program that these bytes stand for. Any bytes give one.
pub fn program(bytes: &mut Unstructured, edition: Edition) -> Program {
    aimed(bytes, edition, Aim::Checker)
}

fn aimed(bytes: &mut Unstructured, edition: Edition, aim: Aim) -> Program {
    build::program(state::Generator::new(dice::Dice::new(bytes), edition, aim))
}

/// Like [`unit`], with the programs that suit `model`: for one with a small language, few others would be judged.
pub fn unit_for(
    model: Model,
    seed: u64,
    unit: u64,
    edition: Edition,
    seeds: &[Program],
) -> Box<dyn Iterator<Item = Generated> + '_> {
    let inputs = (unit << 20..).map(move |index| bytes_for(seed, index));
    match model {
        Model::Oxide | Model::Nll | Model::Fr => Box::new(self::unit(seed, unit, edition, seeds)),
        Model::Oxide2018 => Box::new(
            inputs.map(move |bytes| aimed(&mut Unstructured::new(&bytes), edition, Aim::Draft).into()),
        ),
        Model::Flux => Box::new(inputs.map(|bytes| refined::program(&mut Unstructured::new(&bytes)).into())),
    }
}

/// Program number `index` of the sequence that `seed` names.
#[cfg(test)]
pub fn from_seed(seed: u64, index: u64, edition: Edition) -> Program {
    program(&mut Unstructured::new(&bytes_for(seed, index)), edition)
}

/// The programs of one unit of work, without end. They depend on the arguments alone.
/// Some are mutants: of `seeds`, and of those before them that showed the models something new.
pub fn unit(seed: u64, unit: u64, edition: Edition, seeds: &[Program]) -> impl Iterator<Item = Generated> {
    search::Search::new(seed, unit, edition, seeds)
}

/// A seed for part `index` of what `seed` stands for.
fn mix(seed: u64, index: u64) -> u64 {
    let scramble = |value| SplitMix64::seed_from_u64(value).next_u64();
    scramble(scramble(seed) ^ index)
}

fn bytes_for(seed: u64, index: u64) -> [u8; dice::MAX_INPUT] {
    let mut bytes = [0; dice::MAX_INPUT];
    SplitMix64::seed_from_u64(mix(seed, index)).fill_bytes(&mut bytes);
    bytes
}
