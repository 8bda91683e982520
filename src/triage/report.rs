//! The files that describe one finding or one bucket's example.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::time::{SystemTime, UNIX_EPOCH};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::evidence::{Section, headline, sections};
use super::feature::{Feature, features};
use super::finding::Kind;
use super::guard::guard;
use super::investigate::Sighting;
use super::judge::Assessment;
use super::panel::{Panel, Signature};
use super::subject::{Subject, oxide_text};
use crate::model::Model;
use crate::rustc::Compiler;

/// A file's name and its text.
pub type File = (&'static str, String);

/// The contents of `finding.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub kind: Kind,
    pub bucket: Option<String>,
    pub causes: Vec<String>,
    pub symptom: String,
    pub features: BTreeSet<Feature>,
    pub known: Option<String>,
    pub headline: String,
    /// Shows the finding, in the folder of `case.rs`.
    pub command: String,
    pub compilers: Vec<CompilerRecord>,
    pub confirmed: bool,
    pub minimized: bool,
    /// The lines of `case.rs` that are in dispute.
    pub lines: Vec<usize>,
    /// Which generated program it was minimized from.
    pub origin: String,
    /// Seconds since 1970.
    pub found_at: u64,
    pub oxidiff: String,
    /// The text of `case.rs`.
    pub rust: String,
}

/// What one compiler, at one edition, made of a program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CompilerRecord {
    pub command: String,
    pub edition: String,
    pub version: String,
    pub outcome: String,
    pub kind: Option<Kind>,
}

impl CompilerRecord {
    pub fn all(panel: &Panel, assessments: &[Assessment]) -> Vec<CompilerRecord> {
        let record = |(compiler, assessment): (&Compiler, &Assessment)| CompilerRecord {
            command: compiler.command.clone(),
            edition: compiler.edition.to_string(),
            version: compiler.title().to_owned(),
            outcome: assessment.outcome().to_owned(),
            kind: assessment.finding().map(|finding| finding.kind),
        };
        panel.judges.iter().map(|judge| &judge.compiler).zip(assessments).map(record).collect()
    }
}

impl Record {
    /// `None` if the sighting holds no finding.
    pub fn new(
        panel: &Panel,
        subject: &Subject,
        sighting: &Sighting,
        signature: &Signature,
        origin: String,
    ) -> Option<Record> {
        let (assessment, compiler) = (sighting.assessment(), &panel.judges[sighting.judge].compiler);
        let finding = assessment.finding()?;
        let compiled = assessment.compiled.as_ref()?;
        Some(Record {
            kind: finding.kind,
            bucket: assessment.bucket().map(|bucket| bucket.to_string()),
            causes: assessment.causes().map(str::to_owned).collect(),
            symptom: finding.symptom.to_string(),
            features: guard(|| features(subject, finding, compiled)).unwrap_or_default(),
            known: signature.known.clone(),
            headline: headline(subject, assessment),
            command: finding
                .symptom
                .profile()
                .map_or_else(|| compiler.check_command(), |profile| compiler.run_command(profile)),
            compilers: CompilerRecord::all(panel, &sighting.assessments),
            confirmed: sighting.confirmed,
            minimized: sighting.minimized,
            lines: finding
                .offsets
                .iter()
                .map(|&offset| subject.case.rust.line_at(offset))
                .sorted()
                .dedup()
                .collect(),
            origin,
            found_at: SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs()),
            oxidiff: env!("CARGO_PKG_VERSION").to_owned(),
            rust: subject.case.rust.text.clone(),
        })
    }

    /// Whether this makes a better case for its cluster than `other`.
    pub fn improves_on(&self, other: &Record) -> bool {
        let rank = |record: &Record| (!record.confirmed, record.kind, !record.minimized, record.rust.len());
        rank(self) < rank(other)
    }
}

/// `case.rs`, `case.ox` and `report.md` for a finding.
pub fn finding_files(
    record: &Record,
    subject: &Subject,
    compiler: &Compiler,
    assessment: &Assessment,
) -> Vec<File> {
    let mut page = format!("# {}: {}\n\n", record.kind.name(), record.headline);
    let _ = writeln!(page, "Found by fuzzing with oxidiff {}, in {}.", record.oxidiff, record.origin);
    if let Some(url) = &record.known {
        let _ = writeln!(page, "It fits the signature of <{url}>.");
    }
    if !record.confirmed {
        page.push_str("The campaign was interrupted before this program was compiled alone.\n");
    } else if !record.minimized {
        page.push_str("The minimizer ran out of time; `oxidiff minimize case.rs` goes on from here.\n");
    }
    page += &fenced("rust", &record.rust);
    page += &fenced("sh", &record.command);
    page += &statements(subject, compiler, assessment);
    page.push_str("\n## Compilers\n\n| command | edition | version | outcome |\n| --- | --- | --- | --- |\n");
    for CompilerRecord { command, edition, version, outcome, kind } in &record.compilers {
        let outcome = kind.map_or(&**outcome, |kind| kind.name());
        let _ = writeln!(page, "| {} | {edition} | {} | {outcome} |", cell(command), cell(version));
    }
    page += &fenced("text", &compiler.version);
    files(subject, page)
}

/// `case.rs`, `case.ox` and `report.md` for a program that is no finding.
pub fn example_files(
    title: &str,
    subject: &Subject,
    compiler: &Compiler,
    assessment: &Assessment,
) -> Vec<File> {
    let mut page = format!("# {title}\n{}", fenced("text", &headline(subject, assessment)));
    if assessment.causes().next().is_some() {
        let _ = writeln!(page, "\nCauses: {}.", assessment.causes().join(", "));
    }
    page += &fenced("rust", &subject.case.rust.text);
    page += &statements(subject, compiler, assessment);
    files(subject, page)
}

fn files(subject: &Subject, report: String) -> Vec<File> {
    let program = &subject.case.program;
    let oxide = guard(|| oxide_text(program, subject.edition))
        .or_else(|_| guard(|| crate::text::print_oxide(program).text));
    let oxide = oxide.unwrap_or_else(|panic| format!("// {panic}\n"));
    let mut files =
        vec![("case.rs", subject.case.rust.text.clone()), ("case.ox", oxide), ("report.md", report)];
    if program.unrefined().is_some() {
        files.push(("refined.rs", crate::text::print_rust(program).text));
        let monitored = guard(|| Some(subject.monitored(Model::Flux)?.case.rust.text.clone()));
        files.extend(monitored.ok().flatten().map(|text| ("monitored.rs", text)));
    }
    files
}

fn statements(subject: &Subject, compiler: &Compiler, assessment: &Assessment) -> String {
    let statement = |Section { heading, body }| {
        format!("\n## {heading}\n{}", if body.is_empty() { body } else { fenced("text", &body) })
    };
    sections(subject, compiler, assessment, "case.rs").into_iter().map(statement).collect()
}

/// A code block that nothing in `text` can close.
fn fenced(language: &str, text: &str) -> String {
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("\n{fence}{language}\n{}\n{fence}\n", text.trim_end())
}

/// `text` as a table cell that shows it as it is.
fn cell(text: &str) -> String {
    let escape = |character| "\\`*_[]<>|&".contains(character).then_some('\\');
    text.replace('\n', " ")
        .chars()
        .flat_map(|character| escape(character).into_iter().chain([character]))
        .collect()
}
