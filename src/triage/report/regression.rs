//! Which compilers came before a bug and which after it, and how to find the commit between them.

use itertools::Itertools;

use super::Seen;
use super::record::CompilerRecord;
use super::ui_test::{EXPECTED_OUTPUT, UI_TEST};
use crate::machine::End;
use crate::triage::Symptom;
use crate::triage::signature::CompilerId;

/// A bug that an older compiler does not have.
pub(super) struct Regression {
    pub last_good: String,
    pub first_bad: String,
    /// The `cargo bisect-rustc` command, for the finding's folder.
    pub bisect: String,
}

/// When a compiler was made, as its version says: "rustc 1.97.0-nightly (0123abcde 2026-05-01)".
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Release<'a> {
    minor: u32,
    date: Option<&'a str>,
    name: &'a str,
}

impl Release<'_> {
    fn of(id: &CompilerId) -> Option<Release<'_>> {
        let only = |others: &'static str| {
            move |word: &&str| word.chars().all(|c| c.is_ascii_alphanumeric() || others.contains(c))
        };
        let mut words = id.version.strip_prefix("rustc ")?.split([' ', ')']);
        let name = words.next().filter(only(".-"))?;
        let date = words.filter(only("-")).find(|word| word.len() == 10 && word.matches('-').count() == 2);
        Some(Release { minor: name.split('.').nth(1)?.parse().ok()?, date, name })
    }

    /// cargo-bisect-rustc takes a stable release by its number.
    fn tag(&self) -> Option<&str> {
        Some(self.name).filter(|name| !name.contains('-'))
    }

    fn precedes(&self, other: &Release<'_>) -> bool {
        let by_date = self.date.zip(other.date).is_some_and(|(this, other)| this < other);
        self.minor < other.minor || self.minor == other.minor && by_date
    }
}

/// The flags of rustc's own in a compiler's command, which may also hold a wrapper's.
pub(super) fn own_flags(command: &str) -> Vec<String> {
    crate::rustc::own_flags(shlex::split(command).unwrap_or_default())
}

/// The compilers that differ from `affected` only in age, and whose rows are `wanted`.
fn peers<'a>(
    affected: &CompilerId,
    table: &'a [CompilerRecord],
    wanted: impl Fn(&CompilerRecord) -> bool,
) -> impl Iterator<Item = (Release<'a>, &'a CompilerId)> {
    let is_comparable = |id: &&CompilerId| {
        id.edition == affected.edition && own_flags(&id.command) == own_flags(&affected.command)
    };
    let peers = table.iter().filter(move |row| wanted(row)).map(|row| &row.id).filter(is_comparable);
    peers.filter_map(|id| Some((Release::of(id)?, id)))
}

/// The oldest compiler after `affected` that does not have the bug.
pub(super) fn mended_in<'a>(affected: &CompilerId, table: &'a [CompilerRecord]) -> Option<&'a CompilerId> {
    let bad = Release::of(affected)?;
    Some(
        peers(affected, table, CompilerRecord::is_right)
            .filter(|(release, _)| bad.precedes(release))
            .min()?
            .1,
    )
}

impl Seen<'_> {
    /// `arguments` are those of the call that shows the finding.
    pub(super) fn regression(&self, table: &[CompilerRecord], arguments: &str) -> Option<Regression> {
        let affected = CompilerId::from(self.compiler);
        let bad = Release::of(&affected)?;
        let (good, last_good) = peers(&affected, table, CompilerRecord::is_right)
            .filter(|(good, _)| good.precedes(&bad))
            .max()?;
        let same_kind = peers(&affected, table, |row| row.kind == Some(self.finding.kind));
        let (bad, first_bad) = same_kind.filter(|(bad, _)| good.precedes(bad)).min()?;
        // Without an end it takes the latest nightly.
        let bounds = [("start", good.tag().or(good.date)), ("end", bad.tag())];
        let bounds =
            bounds.iter().filter_map(|(flag, bound)| Some(format!("--{flag}={} ", (*bound)?))).join("");
        let flags = own_flags(&affected.command);
        let flags = flags.iter().filter_map(|flag| shlex::try_quote(flag).ok());
        // The UI test is the program as it is reported, which may be smaller than `case.rs`.
        let arguments = flags.chain([arguments, UI_TEST].map(Into::into)).join(" ");
        let bisect =
            format!("cargo bisect-rustc {bounds}--without-cargo {}", self.bisection_test(&arguments)?);
        Some(Regression {
            last_good: last_good.version.clone(),
            first_bad: first_bad.version.clone(),
            bisect,
        })
    }

    fn bisection_test(&self, arguments: &str) -> Option<String> {
        let rustc = |criterion: &str| Some(format!("{criterion} --script=rustc -- {arguments}"));
        let shell = |script: String| Some(format!("--script=sh -- -c {}", shlex::try_quote(&script).ok()?));
        match &self.finding.symptom {
            Symptom::Missed(_) if !self.answer().errors().is_empty() => {
                let wrong = self.answer().errors().len();
                shell(format!(
                    "test $(rustc --error-format=short {arguments} 2>&1 | grep -c ^{UI_TEST}:) != {wrong}"
                ))
            }
            Symptom::Missed(_) | Symptom::Fault => rustc("--regress=success"),
            Symptom::Spurious(_) => rustc("--regress=error"),
            Symptom::Crash(..) => rustc("--regress=ice"),
            Symptom::Hang(_) => shell(format!("timeout 60 rustc {arguments}; test $? != 124")),
            Symptom::Run(profile, _) => {
                let status = match self.subject.expected_run(*profile)?.end {
                    End::Panic { aborted: true, .. } => 134,
                    End::Panic { .. } => 101,
                    End::Value | End::Fault(_) | End::OutOfFuel => 0,
                };
                shell(format!(
                    "rustc {arguments} && ./ui-test > output; test $? = {status} && cmp output {EXPECTED_OUTPUT}"
                ))
            }
            Symptom::ModelFault(_) => None,
        }
    }
}
