//! Runs a program, and stops at the first access that Rust's aliasing rules forbid.

use crate::elaborate::Typed;
use crate::syntax::Site;

/// How to run a program.
#[derive(Clone, Debug)]
pub struct Options {
    /// The most steps to take.
    pub fuel: u64,
    /// Whether to fill [`Run::trace`].
    pub trace: bool,
    /// Whether arithmetic panics on overflow, as in a build without `-O`, or wraps.
    pub overflow_checks: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { fuel: 1_000_000, trace: false, overflow_checks: true }
    }
}

#[derive(Clone, Debug)]
pub struct Run {
    pub end: End,
    /// What the program printed.
    pub output: String,
    pub trace: Vec<TraceStep>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// `main` returned.
    Value,
    /// A panic left `main`. `aborted` is for a second panic during unwinding, which ends the process at once.
    Panic {
        message: String,
        aborted: bool,
    },
    Fault(Fault),
    OutOfFuel,
}

/// An access that hit something dead, moved or invalidated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub message: String,
    pub site: Site,
    /// Where the thing was made, and where it died, moved or was invalidated.
    pub notes: Vec<(Site, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceStep {
    /// The reduction rule of the paper's appendix D, or one named in its style.
    pub rule: &'static str,
    pub site: Site,
    pub detail: String,
}

/// Why a program cannot be run at all.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unrunnable {
    #[error("the program has no function `main`")]
    NoMain,
    #[error("the program is ill typed: {}", .0.message)]
    IllTyped(crate::elaborate::TypeError),
}

/// Runs `main`, whatever the models say of the program.
pub fn run(_program: &Typed, _options: &Options) -> Result<Run, Unrunnable> {
    todo!()
}
