//! The models by name: what `--model` selects.

use std::fmt;

use clap::ValueEnum;

use super::oxide::Differences;
use super::{Verdict, flux, nll, oxide, oxide_2018};
use crate::elaborate::Typed;
use crate::syntax::{NodeId, Unsupported};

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
    /// The type system of the Featherweight Rust paper
    Fr,
}

impl Model {
    pub const ALL: [Model; 5] = [Model::Oxide, Model::Nll, Model::Oxide2018, Model::Flux, Model::Fr];

    pub fn name(self) -> &'static str {
        match self {
            Model::Oxide => "oxide",
            Model::Nll => "nll",
            Model::Oxide2018 => "oxide-2018",
            Model::Flux => "flux",
            Model::Fr => "fr",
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
            // It has types of its own, so callers give `fr::check` the term as it was written.
            Model::Fr => Verdict::Unsupported(Unsupported {
                construct: "an elaborated program".to_owned(),
                site: NodeId::default().into(),
            }),
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
