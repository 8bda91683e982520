//! A finding as a test for rustc's `tests/ui`. It states the right behaviour, so it fails until the bug is mended.

use itertools::Itertools;

use super::regression::own_flags;
use super::{File, Seen};
use crate::machine::End;
use crate::model::{Class, Rejection};
use crate::rustc::{Compiled, Diagnostic};
use crate::triage::{Kind, Standing, Symptom};

pub const UI_TEST: &str = "ui-test.rs";

/// compiletest compares a run's output with the file of this name.
pub const EXPECTED_OUTPUT: &str = "ui-test.run.stdout";

/// An error that the compiler should give.
struct Mark {
    line: usize,
    /// Text that the error holds; none if Rust leaves a choice of errors.
    pattern: String,
    /// Whether no compiler has been seen to give it.
    is_predicted: bool,
}

impl Seen<'_> {
    pub(super) fn ui_test(&self) -> Vec<File> {
        let (marks, rust) = (self.marks(), &self.subject.case.rust.text);
        let stage = self.finding.symptom.profile();
        let run = stage
            .filter(|_| self.finding.kind == Kind::WrongRun)
            .and_then(|at| self.subject.expected_run(at));

        let mut flags = vec!["--cap-lints=allow".to_owned()];
        flags.extend(own_flags(self.compiler.portable_command()));
        flags.extend(stage.iter().flat_map(|&profile| self.compiler.build_flags(profile)).map(str::to_owned));
        let has_main = self.subject.case.program.functions.iter().any(|function| function.name == "main");
        flags.extend((!has_main).then(|| "--crate-type=lib".to_owned()));

        let mut head = vec![
            format!("//@ edition: {}", self.compiler.edition),
            format!("//@ compile-flags: {}", flags.join(" ")),
        ];
        let mode: &[&str] = match run.map(|run| &run.end) {
            Some(End::Panic { aborted: true, .. }) => &["run-crash", "needs-unwind", "check-run-results"],
            Some(End::Panic { .. }) => &["run-fail", "needs-unwind", "check-run-results"],
            Some(_) => &["run-pass", "check-run-results"],
            None if !marks.is_empty() => &[],
            None if stage.is_some() => &["build-pass"],
            None => &["check-pass"],
        };
        head.extend(mode.iter().map(|directive| format!("//@ {directive}")));
        if marks.iter().any(|mark| mark.is_predicted) {
            head.insert(
                0,
                "// No compiler that was tried gives all these errors. One may rightly be on another line."
                    .into(),
            );
        }
        let test = format!("{}\n\n{}", head.join("\n"), marked(rust, &marks));
        [(UI_TEST, test)].into_iter().chain(run.map(|run| (EXPECTED_OUTPUT, run.output.clone()))).collect()
    }

    /// The errors of a compiler that is right, if there is one. Otherwise `nll` and the machine say.
    fn marks(&self) -> Vec<Mark> {
        let source = &self.subject.case.rust;
        let predicted = |site, pattern: &str| Mark {
            line: source.line(site),
            pattern: pattern.to_owned(),
            is_predicted: true,
        };
        let from_nll = |rejection: &Rejection| predicted(rejection.site, sure_code(rejection));
        let reported = |compiled: &Compiled| compiled.errors().iter().map(Mark::reported).collect_vec();
        if let Some(right) = self.right_answer() {
            return reported(right);
        }
        match self.finding.symptom {
            Symptom::Spurious(_) | Symptom::Run(..) => Vec::new(),
            Symptom::ModelFault(_) => reported(self.answer()),
            Symptom::Fault => Vec::from_iter(self.subject.fault().map(|fault| predicted(fault.site, ""))),
            Symptom::Missed(_) | Symptom::Crash(..) | Symptom::Hang(_) => {
                reported(self.answer()).into_iter().chain(self.missed().into_iter().map(from_nll)).collect()
            }
        }
    }

    /// The answer of the newest compiler that `nll` sides with, at the same edition.
    fn right_answer(&self) -> Option<&Compiled> {
        let judged = self.panel.judges.iter().map(|judge| &judge.compiler).zip(&self.sighting.assessments);
        let right = judged.filter(|(compiler, assessment)| {
            compiler.edition == self.compiler.edition && assessment.standing == Standing::Agrees
        });
        right.max_by_key(|(compiler, _)| compiler.minor_version())?.1.compiled.as_ref()
    }
}

impl Mark {
    fn reported(error: &Diagnostic) -> Mark {
        let pattern = error.code.as_deref().or(error.message.lines().next()).unwrap_or_default();
        Mark { line: error.line, pattern: pattern.to_owned(), is_predicted: false }
    }
}

/// The code that a compiler must give for `rejection`, if only one will do.
fn sure_code(rejection: &Rejection) -> &'static str {
    match rejection.class {
        _ if !rejection.also_as.is_empty() => "",
        Class::Moved => "E0382",
        Class::Uninitialized => "E0381",
        Class::ReadConflict => "E0503",
        Class::MoveConflict => "E0505",
        Class::AssignConflict if rejection.rule == crate::model::nll::Rule::ChangeWhilePinned.name() => {
            "E0510"
        }
        Class::AssignConflict => "E0506",
        Class::CannotMove
        | Class::BorrowConflict
        | Class::Dangling
        | Class::Immutable
        | Class::Region
        | Class::Type => "",
    }
}

/// A line's first mark ends it, and its others follow on lines of their own.
fn marked(rust: &str, marks: &[Mark]) -> String {
    let mut text = String::new();
    for (line, number) in rust.lines().zip(1..) {
        let indent = &line[..line.len() - line.trim_start().len()];
        let leads = std::iter::once(" //~".to_owned()).chain(std::iter::repeat(format!("\n{indent}//~|")));
        text += line;
        for (mark, lead) in marks.iter().filter(|mark| mark.line == number).zip(leads) {
            text += format!("{lead} ERROR {}", mark.pattern).trim_end();
        }
        text.push('\n');
    }
    text
}
