//! Coarse facts about a finding's program. They keep clusters apart and narrow the signatures of known bugs.
//! They explain nothing: that is done by experiment, in [`super::explain`].

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::finding::{Finding, Symptom};
use super::subject::Subject;
use crate::machine::End;
use crate::rustc::Compiled;
use crate::syntax::walk::read::{self, Visitor};
use crate::syntax::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Feature {
    /// A place in dispute is in a match guard.
    InGuard,
    /// A place in dispute is in a match guard that makes two assignments or more.
    InGuardWithTwoWrites,
    /// A place in dispute is in a block that is part of an index.
    InIndex,
    InClosure,
    /// The compiler says that the loan in its first error is kept by a destructor that may run.
    KeptByDrop,
    Closure,
    Destructor,
    FnPointer,
    ImplTrait,
    /// A written type has a reference directly behind a reference.
    NestedReference,
    OrPattern,
    SlicePattern,
    /// The machine's run ends in a panic.
    Unwinds,
    /// The machine's run ends in a panic during a panic.
    Aborts,
}

impl Feature {
    /// As in `finding.json` and `known.csv`.
    pub fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }

    /// Whether two findings with `symptom` are likely to have different causes if only one has this feature.
    pub fn separates(self, symptom: &Symptom) -> bool {
        use Feature::*;
        match symptom {
            Symptom::Missed(_) | Symptom::Spurious(_) | Symptom::Fault => {
                matches!(self, InGuard | InIndex | InClosure | KeptByDrop | FnPointer | ImplTrait)
            }
            Symptom::Run(..) => matches!(self, Unwinds | OrPattern),
            Symptom::ModelFault(_) | Symptom::Crash(..) | Symptom::Hang(_) => false,
        }
    }
}

pub fn features(subject: &Subject, finding: &Finding, compiled: &Compiled) -> BTreeSet<Feature> {
    let mut finder =
        Finder { rust: &subject.case.rust, finding, found: BTreeSet::new(), in_index: false, writes: 0 };
    read::program(&mut finder, &subject.case.program);
    finder.note(Feature::Destructor, subject.case.program.impls.iter().any(|item| item.is_drop));
    if let (Symptom::Spurious(_), Some(error)) = (&finding.symptom, compiled.errors().first()) {
        finder.note(Feature::KeptByDrop, error.says(&["is dropped and runs"]));
    }
    if let Symptom::Run(profile, _) = finding.symptom
        && let Some(End::Panic { aborted, .. }) = subject.run(profile).map(|run| &run.end)
    {
        finder.note(Feature::Unwinds, true);
        finder.note(Feature::Aborts, *aborted);
    }
    finder.found
}

struct Finder<'a> {
    rust: &'a Source,
    finding: &'a Finding,
    found: BTreeSet<Feature>,
    in_index: bool,
    /// How many assignments have been passed.
    writes: usize,
}

impl Finder<'_> {
    fn note(&mut self, feature: Feature, holds: bool) {
        self.found.extend(holds.then_some(feature));
    }

    fn is_disputed(&self, node: NodeId) -> bool {
        let span = self.rust.span(node.into());
        self.finding.offsets.iter().any(|offset| span.contains(offset))
    }

    fn guard(&mut self, guard: &Expr) {
        let before = self.writes;
        self.expr(guard);
        self.note(Feature::InGuard, self.is_disputed(guard.id));
        self.note(Feature::InGuardWithTwoWrites, self.is_disputed(guard.id) && self.writes - before >= 2);
    }
}

impl Visitor for Finder<'_> {
    fn block(&mut self, node: &Block) {
        self.note(Feature::InIndex, self.in_index && self.is_disputed(node.id));
        read::block(self, node);
    }

    fn expr(&mut self, node: &Expr) {
        match &node.kind {
            ExprKind::Index(base, index) => {
                self.expr(base);
                let outer = std::mem::replace(&mut self.in_index, true);
                self.expr(index);
                self.in_index = outer;
                return;
            }
            ExprKind::Match(scrutinee, arms) => {
                self.expr(scrutinee);
                for arm in arms {
                    self.pattern(&arm.pattern);
                    arm.guard.iter().for_each(|guard| self.guard(guard));
                    self.expr(&arm.body);
                }
                return;
            }
            ExprKind::Closure(_) => {
                self.note(Feature::Closure, true);
                self.note(Feature::InClosure, self.is_disputed(node.id));
            }
            ExprKind::Assign { .. } => self.writes += 1,
            _ => {}
        }
        read::expr(self, node);
    }

    fn pattern(&mut self, node: &Pattern) {
        self.note(Feature::OrPattern, matches!(node.kind, PatternKind::Or(_)));
        self.note(Feature::SlicePattern, matches!(node.kind, PatternKind::Slice(_)));
        read::pattern(self, node);
    }

    fn ty(&mut self, node: &Type) {
        self.note(Feature::FnPointer, matches!(node, Type::FnPointer(_)));
        self.note(Feature::ImplTrait, matches!(node, Type::Opaque(_)));
        self.note(
            Feature::NestedReference,
            matches!(node, Type::Ref(_, _, referent) if matches!(**referent, Type::Ref(..))),
        );
        read::ty(self, node);
    }
}
