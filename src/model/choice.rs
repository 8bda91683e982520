//! The models by name: what `--model` selects.

use std::fmt;

use clap::ValueEnum;

use super::oxide::Differences;
use super::{Verdict, flux, nll, oxide, oxide_2018};
use crate::elaborate::Typed;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, ValueEnum)]
pub enum Model {
    /// The type system of the Oxide paper
    #[default]
    Oxide,
    /// What Rust promises
    Nll,
    /// Oxide's 2018 draft: fractional permissions and lexical loans
    #[value(name = "oxide-2018")]
    Oxide2018,
    /// Flux's refinement types, which need the solver z3
    Flux,
}

impl Model {
    pub const ALL: [Model; 4] = [Model::Oxide, Model::Nll, Model::Oxide2018, Model::Flux];

    pub fn name(self) -> &'static str {
        match self {
            Model::Oxide => "oxide",
            Model::Nll => "nll",
            Model::Oxide2018 => "oxide-2018",
            Model::Flux => "flux",
        }
    }

    /// Whether this machine has what the model needs.
    pub fn require(self) -> Result<(), flux::SolverError> {
        if self == Model::Flux { flux::require_solver() } else { Ok(()) }
    }

    /// The verdict of the model's own rules, with no named difference switched on.
    pub fn check(self, typed: &Typed) -> Verdict {
        match self {
            Model::Oxide => oxide::check(typed, Differences::NONE),
            Model::Nll => nll::check(typed),
            Model::Oxide2018 => oxide_2018::check(typed),
            Model::Flux => flux::check(typed),
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
