//! The compiler's verdicts.

use std::sync::PoisonError;
use std::time::Duration;

use super::batch::Batch;
use super::compiler::CHECK_FLAGS;
use super::diagnostic::Output;
use super::isolate::{Attempt, isolate};
use super::process::Finished;
use super::{Compiler, Crash, Diagnostic, Error};

/// A function that only the borrow checker refuses, put last in a crate.
///
/// An old rustc stops before borrow checking if any program has a type error, and every rustc does for some
/// syntax errors. Silence about a program is acceptance only if the canary was heard. It has two errors, so that
/// a compiler that has lost one of them is still batched.
const CANARY: &str = "\nfn oxidiff_canary() -> u8 { let once = 0; once = 1; let never: u8; never }\n";

/// Spares the compiler from drawing errors that nobody reads: a finding is compiled again alone.
const SHORT: &str = "--json=diagnostic-short";

/// What the compiler made of one program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Compiled {
    Accepted,
    Rejected {
        errors: Vec<Diagnostic>,
        /// If not, an earlier pass stopped the compiler, and the borrow errors are not among `errors`.
        borrow_checked: bool,
    },
    Crashed(Crash),
    TimedOut,
}

impl Compiled {
    pub fn errors(&self) -> &[Diagnostic] {
        match self {
            Compiled::Rejected { errors, .. } => errors,
            Compiled::Accepted | Compiled::Crashed(_) | Compiled::TimedOut => &[],
        }
    }

    /// The verdict of a call that was about one program only.
    pub(super) fn of(finished: &Finished) -> Compiled {
        let Some(status) = finished.status else { return Compiled::TimedOut };
        let output = Output::read(finished);
        match output.crash(status) {
            Some(crash) => Compiled::Crashed(crash),
            None if output.errors.is_empty() => Compiled::Accepted,
            None => {
                let borrow_checked = output.errors.iter().any(Diagnostic::is_from_borrow_checker);
                Compiled::Rejected { errors: output.errors, borrow_checked }
            }
        }
    }
}

impl Compiler {
    /// Arithmetic that may panic is a way out of a function, which the borrow checker follows. `-O` would take it away.
    pub(super) fn check_flags(&self) -> Vec<&'static str> {
        let checks = (self.optimizes() == Some(true)).then_some("-Coverflow-checks=yes");
        CHECK_FLAGS.into_iter().chain(checks).collect()
    }

    /// Checks one program, as it is written.
    pub fn check_alone(&self, program: &str) -> Result<Compiled, Error> {
        self.check_within(program, self.timeout)
    }

    /// Checks programs that can each be the body of a `mod`, in as few calls as they allow.
    pub fn check(&self, programs: &[&str]) -> Result<Vec<Compiled>, Error> {
        let overdue = |group: &[&str]| self.usual_limit(group.iter().map(|text| text.len()).sum()) / 8;
        isolate(programs, overdue, |group| match group {
            [program] => Ok(Attempt::Settled(vec![Some(self.check_out_of_batch(program)?)])),
            _ => self.check_together(group),
        })
    }

    /// Only the first hang is waited out in full, while other slow programs queue behind it. A compiler that has
    /// hung once may do so on many programs, and there is no time to wait for them all.
    fn check_out_of_batch(&self, program: &str) -> Result<Compiled, Error> {
        let limit = self.usual_limit(program.len()).min(self.timeout);
        let mut compiled = self.check_within(program, limit)?;
        if compiled == Compiled::TimedOut && limit < self.timeout {
            let mut has_hung = self.has_hung.lock().unwrap_or_else(PoisonError::into_inner);
            if !*has_hung {
                compiled = self.check_alone(program)?;
                *has_hung = compiled == Compiled::TimedOut;
            }
        }
        Ok(compiled)
    }

    /// The canary comes in only where the program's own errors do not show how far the compiler got.
    fn check_within(&self, program: &str, limit: Duration) -> Result<Compiled, Error> {
        let flags = self.check_flags();
        let finished = self.call(program, &flags, limit)?.finished;
        let with_canary =
            || Ok(Compiled::of(&self.call(&format!("{program}{CANARY}"), &flags, limit)?.finished));
        Ok(match Compiled::of(&finished) {
            Compiled::Rejected { errors, borrow_checked: false } => {
                let borrow_checked = with_canary()?.errors().iter().any(Diagnostic::is_from_borrow_checker);
                Compiled::Rejected { errors, borrow_checked }
            }
            // A wrapper that filters out errors may keep the status that they caused. A batch takes that for
            // acceptance, so this must too.
            Compiled::Crashed(_)
                if finished.status.and_then(|status| status.code()) == Some(1)
                    && !with_canary()?.errors().is_empty() =>
            {
                Compiled::Accepted
            }
            settled => settled,
        })
    }

    fn check_together(&self, programs: &[&str]) -> Result<Attempt<Compiled>, Error> {
        let batch = Batch::for_checking(programs);
        let limit = self.usual_limit(batch.text.len());
        let flags = [self.check_flags(), vec![SHORT]].concat();
        let finished = self.call(&format!("{}{CANARY}", batch.text), &flags, limit)?.finished;
        let Some(status) = finished.status else { return Ok(Attempt::TimedOut) };
        let output = Output::read(&finished);
        if output.crash(status).is_some() {
            return Ok(Attempt::Spoilt { suspect: batch.suspect(&output) });
        }
        let mut borrow_checked = status.success();
        let mut errors = vec![Vec::new(); programs.len()];
        for error in output.errors {
            if batch.is_appended(error.line) {
                borrow_checked |= error.is_from_borrow_checker();
            } else if let Some((index, error)) = batch.attribute(error) {
                errors[index].push(error);
            } else {
                return Ok(Attempt::Spoilt { suspect: None });
            }
        }
        Ok(Attempt::Settled(errors.into_iter().map(|errors| settle(errors, borrow_checked)).collect()))
    }
}

/// A program's verdict out of a batch, if the batch shows it.
fn settle(errors: Vec<Diagnostic>, borrow_checked: bool) -> Option<Compiled> {
    if borrow_checked && errors.is_empty() {
        return Some(Compiled::Accepted);
    }
    // An error of an earlier pass would have stopped the compiler on this program alone, too.
    let stands = borrow_checked || errors.iter().any(|error| !error.is_from_borrow_checker());
    stands.then_some(Compiled::Rejected { errors, borrow_checked })
}
