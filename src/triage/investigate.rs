//! From one sighting in a batch to a small case that is confirmed alone.

use std::mem::discriminant;
use std::time::{Duration, Instant};

use super::compare::Standing;
use super::explain::Bucket;
use super::finding::{Finding, Kind, Symptom};
use super::goal::{SameBucket, SameOutcome};
use super::guard::guard;
use super::judge::{Assessment, Depth, Judge, Runs};
use super::minimize::minimize;
use super::panel::Panel;
use super::subject::{Case, Subject};
use crate::rustc::Error;

/// How long a file's wrong run that fits a known bug is minimized.
const TO_MAKE_SURE: Duration = Duration::from_secs(30);

/// A program with each judge's assessment of it.
#[derive(Clone, Debug)]
pub struct Sighting {
    pub case: Case,
    pub assessments: Vec<Assessment>,
    /// The judge whose assessment this is about.
    pub judge: usize,
    /// Whether the assessments come from compiling the program alone.
    pub confirmed: bool,
    /// Whether the minimizer came to its end.
    pub minimized: bool,
}

impl Sighting {
    /// Of a program that was compiled alone, and has not been minimized.
    pub fn alone(case: Case, assessments: Vec<Assessment>, judge: usize) -> Sighting {
        Sighting { case, assessments, judge, confirmed: true, minimized: false }
    }

    pub fn assessment(&self) -> &Assessment {
        &self.assessments[self.judge]
    }
}

/// Minimizes a finding, looks for proof that it is unsound, and puts the result to every judge, alone.
/// `None` if the finding does not show outside its batch.
pub fn investigate(panel: &Panel, sighting: &Sighting, deadline: Instant) -> Result<Option<Sighting>, Error> {
    let Some(finding) = sighting.assessment().finding() else { return Ok(None) };
    let judge = &panel.judges[sighting.judge];
    let (mut case, mut assessment) = (sighting.case.clone(), sighting.assessment().clone());
    // What Polonius accepts is a finding only by its faulting variant.
    case = assessment.proof.take().unwrap_or(case);
    // A hang has been compiled alone already, and once more would cost the whole time limit again.
    if finding.kind != Kind::Hang && !shows_alone(judge, &case, finding)? {
        return Ok(None);
    }
    let as_seen = case.clone();
    // Minimizing may cut the call that a faulting run would go through, so proof is sought before it and after.
    prove(judge, &mut case, &mut assessment)?;
    let mut minimized = shrink(judge, &mut case, &assessment, deadline);
    if matches!(finding.symptom, Symptom::Missed(_)) {
        assessment = reassess(judge, &case, Depth::default())?.unwrap_or(assessment);
        if prove(judge, &mut case, &mut assessment)? {
            minimized = shrink(judge, &mut case, &assessment, deadline);
        }
    }
    match confirm(panel, sighting.judge, case, finding)? {
        Some(confirmed) => Ok(Some(Sighting { minimized, ..confirmed })),
        None => confirm(panel, sighting.judge, as_seen, finding),
    }
}

/// The upstream report of a finding that fits one as it stands, if it still does once it is minimized.
pub fn known_when_minimized(
    panel: &Panel,
    sighting: &Sighting,
    deadline: Instant,
) -> Result<Option<String>, Error> {
    let known = |sighting: &Sighting| {
        let subject = subject(&panel.judges[sighting.judge], &sighting.case)?;
        panel.signature(&subject, &sighting.assessments, sighting.judge)?.known
    };
    let Some(url) = known(sighting) else { return Ok(None) };
    Ok(investigate(panel, sighting, deadline)?.map_or(Some(url), |small| known(&small)))
}

/// As [`known_when_minimized`], but only a wrong run is minimized. A run does not say which lines are in dispute, so a
/// harmless one elsewhere may make it fit a known bug.
pub fn known_in_file(
    panel: &Panel,
    subject: &Subject,
    assessments: &[Assessment],
    judge: usize,
) -> Result<Option<String>, Error> {
    let symptom = assessments[judge].finding().map(|finding| &finding.symptom);
    if !symptom.is_some_and(|symptom| symptom.profile().is_some() && !symptom.tells_its_cause()) {
        return Ok(panel.signature(subject, assessments, judge).and_then(|signature| signature.known));
    }
    let sighting = Sighting::alone(subject.case.clone(), assessments.to_vec(), judge);
    known_when_minimized(panel, &sighting, Instant::now() + TO_MAKE_SURE)
}

fn subject(judge: &Judge, case: &Case) -> Option<Subject> {
    guard(|| Subject::new(case.clone(), judge.compiler.edition)).ok()
}

fn reassess(judge: &Judge, case: &Case, depth: Depth) -> Result<Option<Assessment>, Error> {
    subject(judge, case).map(|subject| judge.assess_one(&subject, depth)).transpose()
}

fn shows_alone(judge: &Judge, case: &Case, finding: &Finding) -> Result<bool, Error> {
    let runs = finding.symptom.profile().map_or(Runs::None, Runs::Only);
    let alone = reassess(judge, case, Depth { alone: true, runs, ..Depth::default() })?;
    Ok(alone.is_some_and(|alone| alone.finding().is_some()))
}

/// Replaces `case` by a variant that faults, if there is one.
fn prove(judge: &Judge, case: &mut Case, assessment: &mut Assessment) -> Result<bool, Error> {
    if let Some(subject) = subject(judge, case) {
        judge.prove(&subject, assessment)?;
    }
    Ok(assessment.proof.take().map(|proof| *case = proof).is_some())
}

/// The bucket is not kept: in a large program it may be due to lines that have nothing to do with the finding.
fn shrink(judge: &Judge, case: &mut Case, assessment: &Assessment, deadline: Instant) -> bool {
    // A finding is about the Rust, whatever that was translated from.
    case.original = None;
    let smaller =
        minimize(case.program.clone(), &mut SameOutcome::new(judge, case, assessment, false), deadline);
    *case = Case::printed(smaller.program);
    smaller.finished
}

fn confirm(panel: &Panel, judge: usize, case: Case, finding: &Finding) -> Result<Option<Sighting>, Error> {
    let Some(subject) = subject(&panel.judges[judge], &case) else { return Ok(None) };
    let runs = if finding.symptom.profile().is_some() { Runs::All } else { Runs::None };
    let assessments = panel.assess_one(&subject, Depth { alone: true, prove: false, runs, explain: true })?;
    let sighting = Sighting::alone(case, assessments, judge);
    Ok(sighting
        .assessment()
        .finding()
        .is_some_and(|alone| discriminant(&alone.symptom) == discriminant(&finding.symptom))
        .then_some(sighting))
}

/// A small program in the same bucket as a difference, confirmed alone.
pub fn example(
    judge: &Judge,
    case: &Case,
    assessment: &Assessment,
    deadline: Instant,
) -> Result<Option<(Case, Assessment)>, Error> {
    let Some(bucket) = assessment.bucket() else { return Ok(None) };
    let program = case.program.clone();
    let smaller = if bucket == Bucket::Polonius {
        minimize(program, &mut SameOutcome::new(judge, case, assessment, true), deadline)
    } else {
        minimize(
            program,
            &mut SameBucket { bucket, model: judge.model, edition: judge.compiler.edition },
            deadline,
        )
    };
    let case = Case::printed(smaller.program);
    let alone = reassess(judge, &case, Depth { alone: true, explain: true, ..Depth::default() })?;
    let same = |alone: &Assessment| {
        alone.bucket() == Some(bucket) && !matches!(alone.standing, Standing::Finding(_))
    };
    Ok(alone.filter(same).map(|alone| (case, alone)))
}
