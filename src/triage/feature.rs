//! Coarse facts about a finding's program. They keep clusters apart and narrow the signatures of known bugs.
//! They explain nothing: that is done by experiment, in [`super::explain`].

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::finding::{Finding, Symptom};
use super::subject::Subject;
use crate::machine::End;
use crate::model::nll::Rule;
use crate::rustc::Compiled;
use crate::syntax::walk::read::{self, Visitor};
use crate::syntax::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Feature {
    /// A place in dispute is in a match guard.
    InGuard,
    /// A place in dispute is in a block that is part of an index.
    InIndex,
    /// A place in dispute is in an assignment.
    InAssignment,
    InClosure,
    /// The guard or the index in dispute makes two assignments or unique borrows, or more.
    TwoWrites,
    /// The guard in dispute holds a `break`, a `continue`, a `return` or a panic.
    JumpInGuard,
    /// Any index does.
    JumpInIndex,
    /// An argument of a call holds a `break` or a `continue`.
    JumpInArgument,
    /// A function gets a signature that does not imply all the bounds that it relies on.
    LostImpliedBound,
    /// The compiler says that the loan in its first error is kept by a destructor that may run.
    KeptByDrop,
    Closure,
    ClosureCalledTwice,
    /// Or a `while let`.
    IfLetInClosure,
    Destructor,
    FnPointer,
    ImplTrait,
    /// `impl Trait + 'a`.
    BoundedImplTrait,
    /// A `return` with a value.
    Return,
    /// A written type has a reference directly behind a reference.
    NestedReference,
    OrPattern,
    SlicePattern,
    /// A slice pattern binds a variable.
    BindsElement,
    /// Two parts of a slice pattern after its `..` bind variables.
    BindsAfterRest,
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
            _ if symptom.tells_its_cause() => false,
            Symptom::Missed(_) | Symptom::Spurious(_) | Symptom::Fault => {
                matches!(self, InGuard | InIndex | InClosure | KeptByDrop | FnPointer | ImplTrait)
            }
            Symptom::Run(..) => matches!(self, Unwinds | OrPattern),
            Symptom::ModelFault(_) | Symptom::Crash(..) | Symptom::Hang(_) => false,
        }
    }
}

pub fn features(subject: &Subject, finding: &Finding, compiled: &Compiled) -> BTreeSet<Feature> {
    let (found, passed, calls) = Default::default();
    let rust = &subject.case.rust;
    let mut finder = Finder { rust, finding, found, in_index: false, in_closure: false, passed, calls };
    read::program(&mut finder, &subject.case.program);
    finder.note(Feature::Destructor, subject.case.program.impls.iter().any(|item| item.is_drop));
    finder.note(Feature::LostImpliedBound, subject.meets(Rule::ImpliedBounds));
    if let (Symptom::Spurious(_), Some(error)) = (&finding.symptom, compiled.errors().first()) {
        finder.note(Feature::KeptByDrop, error.says(&["is dropped and runs"]));
    }
    if let Symptom::Run(profile, _) = finding.symptom
        && let Some(run) = subject.run(profile)
    {
        finder.note(Feature::Unwinds, matches!(run.end, End::Panic { .. }));
        finder.note(Feature::Aborts, matches!(run.end, End::Panic { aborted: true, .. }));
    }
    finder.found
}

struct Finder<'a> {
    rust: &'a Source,
    finding: &'a Finding,
    found: BTreeSet<Feature>,
    in_index: bool,
    in_closure: bool,
    passed: Effects,
    /// How often each variable that holds a closure has been called.
    calls: BTreeMap<Name, usize>,
}

/// How many of each there are in some part of a program.
#[derive(Default)]
struct Effects {
    writes: usize,
    /// `break` and `continue`.
    jumps: usize,
    /// `return` and panics.
    exits: usize,
}

impl Finder<'_> {
    fn note(&mut self, feature: Feature, holds: bool) {
        self.found.extend(holds.then_some(feature));
    }

    fn is_disputed(&self, node: NodeId) -> bool {
        let span = self.rust.span(node.into());
        self.finding.offsets.iter().any(|offset| span.contains(offset))
    }

    /// Goes through `operand`, and says what is in it.
    fn effects_of(&mut self, operand: &Expr) -> Effects {
        let Effects { writes, jumps, exits } = self.passed;
        self.expr(operand);
        let now = &self.passed;
        Effects { writes: now.writes - writes, jumps: now.jumps - jumps, exits: now.exits - exits }
    }

    fn guard(&mut self, guard: &Expr) {
        let effects = self.effects_of(guard);
        if self.is_disputed(guard.id) {
            self.note(Feature::InGuard, true);
            self.note(Feature::TwoWrites, effects.writes >= 2);
            self.note(Feature::JumpInGuard, effects.jumps + effects.exits > 0);
        }
    }

    fn index(&mut self, index: &Expr) {
        let outer = std::mem::replace(&mut self.in_index, true);
        let effects = self.effects_of(index);
        self.in_index = outer;
        self.note(Feature::TwoWrites, self.is_disputed(index.id) && effects.writes >= 2);
        self.note(Feature::JumpInIndex, effects.jumps + effects.exits > 0);
    }

    fn call(&mut self, callee: &Expr, args: &[Expr]) {
        self.expr(callee);
        if let ExprKind::Name(name) = &callee.kind
            && let Some(calls) = self.calls.get_mut(name)
        {
            *calls += 1;
            self.found.extend((*calls >= 2).then_some(Feature::ClosureCalledTwice));
        }
        for arg in args {
            let jumps = self.effects_of(arg).jumps;
            self.note(Feature::JumpInArgument, jumps > 0);
        }
    }

    fn closure(&mut self, closure: &Expr) {
        self.note(Feature::Closure, true);
        self.note(Feature::InClosure, self.is_disputed(closure.id));
        let outer = std::mem::replace(&mut self.in_closure, true);
        read::expr(self, closure);
        self.in_closure = outer;
    }
}

impl Visitor for Finder<'_> {
    fn block(&mut self, node: &Block) {
        self.note(Feature::InIndex, self.in_index && self.is_disputed(node.id));
        read::block(self, node);
    }

    fn statement(&mut self, node: &Statement) {
        if let StatementKind::Let(binding) = &node.kind
            && let PatternKind::Binding { name, .. } = &binding.pattern.kind
            && let Some(Expr { kind: ExprKind::Closure(_), .. }) = binding.value
        {
            self.calls.insert(name.clone(), 0);
        }
        read::statement(self, node);
    }

    fn expr(&mut self, node: &Expr) {
        match &node.kind {
            ExprKind::Index(base, index) => {
                self.expr(base);
                return self.index(index);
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
            ExprKind::Call(callee, args) | ExprKind::MethodCall { receiver: callee, args, .. } => {
                return self.call(callee, args);
            }
            ExprKind::Closure(_) => return self.closure(node),
            ExprKind::Let(..) => self.note(Feature::IfLetInClosure, self.in_closure),
            ExprKind::Assign { .. } => {
                self.passed.writes += 1;
                self.note(Feature::InAssignment, self.is_disputed(node.id));
            }
            ExprKind::Borrow(_, Ownership::Unique, _) => self.passed.writes += 1,
            ExprKind::Break(..) | ExprKind::Continue(_) => self.passed.jumps += 1,
            ExprKind::Return(value) => {
                self.passed.exits += 1;
                self.note(Feature::Return, value.is_some());
            }
            ExprKind::Abort(_) => self.passed.exits += 1,
            _ => {}
        }
        read::expr(self, node);
    }

    fn pattern(&mut self, node: &Pattern) {
        self.note(Feature::OrPattern, matches!(node.kind, PatternKind::Or(_)));
        if let PatternKind::Binding { mode: BindingMode::Ref(Ownership::Unique), .. } = node.kind {
            self.passed.writes += 1;
        }
        if let PatternKind::Slice(parts) = &node.kind {
            self.note(Feature::SlicePattern, true);
            self.note(Feature::BindsElement, binds(node));
            let after_rest = parts.iter().skip_while(|part| !part.is_rest()).skip(1);
            self.note(Feature::BindsAfterRest, after_rest.filter(|part| binds(part)).count() >= 2);
        }
        read::pattern(self, node);
    }

    fn ty(&mut self, node: &Type) {
        match node {
            Type::FnPointer(_) => self.note(Feature::FnPointer, true),
            Type::Opaque(bounds) => {
                self.note(Feature::ImplTrait, true);
                self.note(
                    Feature::BoundedImplTrait,
                    bounds.iter().any(|it| matches!(it, Bound::Outlives(_))),
                );
            }
            Type::Ref(_, _, referent) => {
                self.note(Feature::NestedReference, matches!(**referent, Type::Ref(..)))
            }
            _ => {}
        }
        read::ty(self, node);
    }
}

fn binds(pattern: &Pattern) -> bool {
    struct Binds(bool);
    impl Visitor for Binds {
        fn pattern(&mut self, node: &Pattern) {
            self.0 |= matches!(node.kind, PatternKind::Binding { .. });
            read::pattern(self, node);
        }
    }
    let mut binds = Binds(false);
    binds.pattern(pattern);
    binds.0
}
