//! A compiler's answer against those of `nll` and the machine.

use std::iter;

use super::finding::{Finding, Kind, Symptom};
use super::guard::Panic;
use super::subject::{Case, Subject};
use crate::model::{Class, Model, Rejection, Verdict};
use crate::rustc::{Compiled, Diagnostic, Profile};
use crate::syntax::{Function, Site, Source, Type, Unsupported};

/// How a compiler stands with `nll` and the machine on one program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standing {
    Agrees,
    /// A Polonius compiler accepts what `nll` rejects for a loan of this class, and no run has faulted.
    Polonius(Class),
    Finding(Finding),
    Unsupported(Unsupported),
    /// The program uses a feature that is younger than the compiler.
    LeftOut,
    /// Only one side finds the program ill typed. oxidiff's type checker is the likely one to be wrong.
    TypeDispute(String),
    Panicked(Panic),
}

pub fn compare(subject: &Subject, compiled: &Compiled, polonius: bool, model: Model) -> Standing {
    if let Some(finding) = breakdown(None, compiled) {
        return Standing::Finding(finding);
    }
    if let Verdict::Unsupported(unsupported) = &subject.nll {
        return Standing::Unsupported(unsupported.clone());
    }
    match (subject.type_error(), compiled.errors().iter().find(|error| error.class() == Class::Type)) {
        (None, None) => compare_ownership(subject, compiled, polonius, model),
        (Some(_), Some(_)) => Standing::Agrees,
        (Some(ours), None) => {
            Standing::TypeDispute(format!("only oxidiff finds it ill typed: {}", ours.message))
        }
        (None, Some(theirs)) => {
            let code = theirs.code.as_deref().unwrap_or("no code");
            Standing::TypeDispute(format!(
                "only the compiler finds it ill typed ({code}): {}",
                theirs.message
            ))
        }
    }
}

/// The finding if the compiler gave no verdict at all.
pub(super) fn breakdown(stage: Option<Profile>, compiled: &Compiled) -> Option<Finding> {
    match compiled {
        Compiled::Crashed(crash) => Some(Finding::new(Kind::Ice, Symptom::crash(stage, crash))),
        Compiled::TimedOut => Some(Finding::new(Kind::Hang, Symptom::Hang(stage))),
        Compiled::Accepted | Compiled::Rejected { .. } => None,
    }
}

fn compare_ownership(subject: &Subject, compiled: &Compiled, polonius: bool, model: Model) -> Standing {
    let source = &subject.case.rust;
    let accepted = *compiled == Compiled::Accepted;
    let missed = missed(subject, compiled);
    let found = |kind, symptom, offsets| Standing::Finding(Finding { kind, symptom, offsets });
    let about = |rejection: &Rejection| offsets(source, rejection.site, &rejection.notes);

    if let Some(fault) = accepted.then(|| subject.fault()).flatten() {
        return match missed.first() {
            Some(missed) => found(Kind::Unsound, Symptom::Missed(missed.class), about(missed)),
            None => found(Kind::Unsound, Symptom::Fault, offsets(source, fault.site, &fault.notes)),
        };
    }
    if let Some(missed) = missed.iter().find(|missed| !(polonius && is_about_loans(missed.class))) {
        return found(Kind::AcceptsInvalid, Symptom::Missed(missed.class), about(missed));
    }
    // A fault proves the compiler right, so that the error which `nll` lacks is not the compiler's to answer for.
    if subject.nll == Verdict::Accept && subject.fault().is_some() {
        return found(Kind::ModelUnsound, Symptom::ModelFault("nll"), Vec::new());
    }
    // Which further errors follow from a real one is up to the compiler.
    if let (Verdict::Accept, Some(error)) = (&subject.nll, compiled.errors().first()) {
        let lines = iter::once(&error.line).chain(&error.other_lines);
        return found(
            Kind::RejectsValid,
            Symptom::spurious(error),
            lines.map(|&line| line_end(source, line)).collect(),
        );
    }
    match missed.first() {
        Some(missed) if accepted => Standing::Polonius(missed.class),
        // `flux` leaves aliasing to the compiler, and so answers for what that accepts. The others answer for the rest.
        _ if accepted == (model == Model::Flux) && subject.refutes(model) => {
            found(Kind::ModelUnsound, Symptom::ModelFault(model.name()), Vec::new())
        }
        _ => Standing::Agrees,
    }
}

/// Whether Polonius, which follows loans along each path, may rightly drop an error of this class.
fn is_about_loans(class: Class) -> bool {
    match class {
        Class::BorrowConflict
        | Class::ReadConflict
        | Class::MoveConflict
        | Class::AssignConflict
        | Class::Dangling => true,
        Class::Moved
        | Class::Uninitialized
        | Class::CannotMove
        | Class::Immutable
        | Class::Region
        | Class::Type => false,
    }
}

fn matches(source: &Source, rejection: &Rejection, error: &Diagnostic) -> bool {
    let mut sites = iter::once(&rejection.site).chain(&rejection.also_at);
    (rejection.class == error.class() || rejection.also_as.contains(&error.class()))
        && sites.any(|&site| source.lines(site).contains(&error.line))
}

/// The rejections of `nll` that the compiler has no error for, nor for any other in their group.
pub fn missed<'s>(subject: &'s Subject, compiled: &Compiled) -> Vec<&'s Rejection> {
    if let Compiled::Rejected { borrow_checked: false, .. } = compiled {
        return Vec::new();
    }
    let rejections = subject.nll.rejections();
    let reported = |rejection: &&Rejection| {
        compiled.errors().iter().any(|error| matches(&subject.case.rust, rejection, error))
    };
    let groups: Vec<u32> = rejections.iter().filter(reported).map(|rejection| rejection.group).collect();
    let missed = rejections.iter().filter(|rejection| !groups.contains(&rejection.group));
    missed.filter(|rejection| !lacks_a_type(&subject.case, rejection, compiled)).collect()
}

/// Whether `rejection` is in a function for which the compiler lacks a type, so that it need not check its borrows.
/// That is so after an E0308 there, and after any error in a function whose `impl Trait` it uses.
fn lacks_a_type(Case { program, rust, .. }: &Case, rejection: &Rejection, compiled: &Compiled) -> bool {
    let holds = |function: &Function, line: usize| rust.lines(function.id.into()).contains(&line);
    let mut functions = program.functions.iter().chain(program.impls.iter().flat_map(|it| &it.functions));
    let Some(function) = functions.find(|it| holds(it, rust.line(rejection.site))) else { return false };
    let words = rust.text[rust.span(function.id.into())].split(|it: char| !it.is_alphanumeric() && it != '_');
    let opaque = program.functions.iter().filter(|other| {
        matches!(other.result, Type::Opaque(_))
            && other.id != function.id
            && words.clone().any(|word| other.name == word)
    });
    compiled.errors().iter().any(|error| {
        (error.code.as_deref() == Some("E0308") && holds(function, error.line))
            || opaque.clone().any(|other| holds(other, error.line))
    })
}

/// The compiler's errors that `nll` has no rejection for.
pub fn spurious<'c>(subject: &Subject, compiled: &'c Compiled) -> Vec<&'c Diagnostic> {
    let expected = |error| {
        subject.nll.rejections().iter().any(|rejection| matches(&subject.case.rust, rejection, error))
    };
    compiled.errors().iter().filter(|error| !expected(error)).collect()
}

fn offsets(source: &Source, site: Site, notes: &[(Site, String)]) -> Vec<usize> {
    iter::once(site).chain(notes.iter().map(|(site, _)| *site)).map(|site| source.span(site).start).collect()
}

/// The offset of the last byte of `line` before any `;`. That is inside its statement, and any block that it opens.
fn line_end(source: &Source, line: usize) -> usize {
    let end: usize = source.text.split_inclusive('\n').take(line).map(str::len).sum();
    source.text[..end].trim_end().trim_end_matches(';').len().saturating_sub(1)
}
