//! Featherweight Rust as a judge. For a case that was translated from it, it takes the place of `oxide`.

use std::sync::Arc;

use itertools::Itertools;

use super::explain::{Answer, Bucket, Causes, Explanation};
use super::subject::Case;
use crate::model::fr::{self, Copies, Difference, Differences, Rules, Translation};
use crate::model::{Model, Verdict};
use crate::syntax::{Program, Unsupported, featherweight};

/// The program that a case was translated from.
#[derive(Debug)]
pub struct Original {
    pub program: Program,
    /// With copy inference, since Rust has no way to ask for a move.
    pub verdict: Verdict,
}

impl Case {
    pub fn translated(program: Program) -> Result<Case, Unsupported> {
        let Translation { program: mut rust, verdict } = fr::translate(&program)?;
        rust.number();
        Ok(Case { original: Some(Arc::new(Original { program, verdict })), ..Case::printed(rust) })
    }

    /// The program as it was written, which is the one to minimize.
    pub fn written(&self) -> &Program {
        self.original.as_ref().map_or(&self.program, |original| &original.program)
    }

    /// The case for a variant of [`Case::written`]; `None` if that has left the language.
    pub fn variant(&self, program: Program) -> Option<Case> {
        if self.original.is_some() { Case::translated(program).ok() } else { Some(Case::printed(program)) }
    }

    /// The model that judges this case in a command that was given `chosen`.
    pub(super) fn model(&self, chosen: Model) -> Model {
        if self.original.is_some() && chosen == Model::default() { Model::Fr } else { chosen }
    }

    pub(super) fn fr_verdict(&self, differences: Differences) -> Verdict {
        let rules = Rules { copies: Copies::Inferred, differences };
        featherweight::Program::of(self.written())
            .map_or_else(Verdict::Unsupported, |view| fr::check(&view, rules))
    }

    /// Whether a fault of the Rust counts against the calculus. The uses at a block's end take its variables one
    /// by one, which the calculus does not.
    pub(super) fn fr_answers_for_faults(&self) -> bool {
        self.fr_verdict(Differences::from_iter([Difference::DropOrder])) == Verdict::Accept
    }

    /// Why the calculus does not give the compiler's answer. Every set of switches is tried, the smallest first.
    pub(super) fn fr_explanation(&self, answer: Answer) -> Explanation {
        let agrees =
            |set: &Differences| (self.fr_verdict(*set) == Verdict::Accept) == (answer == Answer::Accepts);
        let causes = Difference::ALL
            .into_iter()
            .powerset()
            .map(Differences::from_iter)
            .find(agrees)
            .unwrap_or_default();
        let bucket = match causes.iter().next() {
            Some(named @ (Difference::DerefCoercion | Difference::DropOrder)) => Bucket::Featherweight(named),
            _ if answer == (Answer::Rejects { e0506: true }) => Bucket::E0506,
            first => first.map_or(Bucket::Unexplained, Bucket::Featherweight),
        };
        Explanation { bucket, causes: Causes::Featherweight(causes) }
    }
}
