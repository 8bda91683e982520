//! What the library answers with.

use std::fmt;

use crate::syntax::Source;
use crate::{model, text};

/// One of oxidiff's borrow checkers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// What Rust promises, after its RFCs and its Reference. Compare a checker of Rust with this one.
    Nll,
    /// The type system of the Oxide paper, which departs from Rust in known ways.
    Oxide,
}

/// What a [`Model`] says of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Every rule holds.
    Accept,
    /// At least one does not. An ill-typed program is rejected too.
    Reject(Vec<Rejection>),
    /// The model has no rule for the construct that is named here.
    Unsupported(String),
}

/// One reason for a [`Verdict::Reject`]. It displays as a sentence with its line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    rule: &'static str,
    line: usize,
    message: String,
}

/// How another borrow checker is wrong about a program, worst first. It displays as the kind of a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Dispute {
    /// It accepts, and the run uses something dead, moved or invalidated. That is a proof.
    Unsound,
    /// It accepts, and [`Model::Nll`] rejects.
    AcceptsInvalid,
    /// It rejects, and [`Model::Nll`] accepts.
    RejectsValid,
}

/// Why a text gave no program. It displays the cause, and the line if there is one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    message: String,
    is_unsupported: bool,
}

impl Model {
    pub(super) fn inner(self) -> model::Model {
        match self {
            Model::Nll => model::Model::Nll,
            Model::Oxide => model::Model::Oxide,
        }
    }
}

impl Verdict {
    pub(super) fn new(verdict: &model::Verdict, source: &Source) -> Verdict {
        let placed = |model::Rejection { rule, site, message, .. }: &model::Rejection| Rejection {
            rule,
            line: source.line(*site),
            message: message.clone(),
        };
        match verdict {
            model::Verdict::Accept => Verdict::Accept,
            model::Verdict::Reject(rejections) => Verdict::Reject(rejections.iter().map(placed).collect()),
            model::Verdict::Unsupported(unsupported) => Verdict::Unsupported(unsupported.construct.clone()),
        }
    }
}

impl Rejection {
    /// The name of the rule that fails, as `oxidiff check` gives it.
    pub fn rule(&self) -> &str {
        self.rule
    }

    /// The line of [`Program::rust`](super::Program::rust), counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }
}

impl ReadError {
    /// Whether the text may well be right, and only has a construct or a size that oxidiff does not take.
    pub fn is_unsupported(&self) -> bool {
        self.is_unsupported
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}: {}", self.line, self.rule, self.message)
    }
}

impl fmt::Display for Dispute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use crate::triage::Kind;
        let kind = match self {
            Dispute::Unsound => Kind::Unsound,
            Dispute::AcceptsInvalid => Kind::AcceptsInvalid,
            Dispute::RejectsValid => Kind::RejectsValid,
        };
        f.write_str(kind.name())
    }
}

/// Reads the bytes of a file. This is no `From`, which would put the readers' errors in the public interface.
pub(super) fn read(
    bytes: &[u8],
    reader: fn(&str) -> Result<text::Parsed, text::ReadError>,
) -> Result<text::Parsed, ReadError> {
    let text = text::decode(bytes)
        .map_err(|error| ReadError { message: error.to_string(), is_unsupported: false })?;
    let parsed = reader(&text).and_then(|parsed| parsed.dialect.clone().map_or(Ok(parsed), Err));
    parsed.map_err(|error| ReadError {
        message: error.to_string(),
        is_unsupported: matches!(error, text::ReadError::Unsupported { .. }),
    })
}
