//! The known ways in which Rust departs from the calculus. Each is a switch that, when on, follows Rust.
//!
//! A switch serves an experiment: does the verdict change? It is not claimed to be sound.

use std::rc::Rc;

use super::env::Shape;
use super::refusal::{Judged, Premise, Why};
use super::types::{Place, SlotId, Ty};
use super::typing::Checker;
use crate::syntax::featherweight::{Block, LVal, Selector, Term, TermKind, Var};
use crate::syntax::{NodeId, Ownership};

/// `corpus/featherweight/differences` has a program for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Difference {
    /// Rust makes an assigned or passed borrow anew at the type that is wanted: it dereferences it, weakens `&mut`
    /// to `&`, and is not hindered by the borrow that it replaces.
    DerefCoercion,
    /// Rust ends the variables of a block last first, and the calculus all at once.
    DropOrder,
    /// Rust overwrites a reference with a reborrow of itself.
    CyclicAssignment,
    /// Rust reborrows a mutable borrow that is assigned or passed, and the calculus moves it.
    ImplicitReborrow,
    /// In Rust a reborrow survives when the reference it came through is overwritten or goes out of scope.
    ReborrowScope,
    /// In Rust the borrows of a variable that will be overwritten before its next use prohibit nothing.
    NonLexical,
    /// Rust lets a `let` reuse a name.
    Shadowing,
}

impl Difference {
    /// Of two that each explain a program, the first is taken. The paper's own come first, in its order.
    pub const ALL: [Difference; 7] = {
        use Difference::*;
        [DerefCoercion, DropOrder, CyclicAssignment, ImplicitReborrow, ReborrowScope, NonLexical, Shadowing]
    };

    /// The name of its bucket.
    pub fn name(self) -> &'static str {
        match self {
            Difference::DerefCoercion => "deref-coercion",
            Difference::DropOrder => "drop-order",
            Difference::CyclicAssignment => "cyclic-assignment",
            Difference::ImplicitReborrow => "implicit-reborrow",
            Difference::ReborrowScope => "reborrow-scope",
            Difference::NonLexical => "non-lexical",
            Difference::Shadowing => "shadowing",
        }
    }
}

/// A set of differences that are switched on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Differences(u8);

impl Differences {
    pub fn contains(self, difference: Difference) -> bool {
        self.0 & 1 << difference as u8 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Difference> {
        Difference::ALL.into_iter().filter(move |&difference| self.contains(difference))
    }
}

impl FromIterator<Difference> for Differences {
    fn from_iter<I: IntoIterator<Item = Difference>>(members: I) -> Differences {
        Differences(members.into_iter().fold(0, |set, member| set | 1 << member as u8))
    }
}

/// Where each variable is used or overwritten. Nothing loops, so the order of nodes is that of evaluation.
#[derive(Default)]
pub struct Mentions {
    all: Vec<Mention>,
    now: NodeId,
}

struct Mention {
    /// The last node that is evaluated before it.
    after: NodeId,
    var: Var,
    overwrites: bool,
}

impl Mentions {
    pub fn of(body: &Block) -> Mentions {
        let mut mentions = Mentions::default();
        body.terms.iter().for_each(|term| mentions.collect(term, true));
        Mentions { now: NodeId::default(), ..mentions }
    }

    fn collect(&mut self, term: &Term, is_certain: bool) {
        let before = std::mem::replace(&mut self.now, term.id);
        let is_branch = matches!(term.kind, TermKind::If(..));
        term.children().for_each(|child| self.collect(child, is_certain && !is_branch));
        if let TermKind::Move(lval) | TermKind::Copy(lval) | TermKind::Borrow(_, lval) = &term.kind {
            self.all.push(Mention { after: before, var: lval.var, overwrites: false });
        } else if let TermKind::Assign(LVal { var, path }, _) = &term.kind {
            self.all.push(Mention { after: self.now, var: *var, overwrites: is_certain && path.is_empty() });
        }
    }

    pub fn reach(&mut self, node: NodeId) {
        self.now = node;
    }

    fn is_overwritten_next(&self, var: Var) -> bool {
        let next = self.all.iter().find(|mention| mention.var == var && mention.after >= self.now);
        next.is_some_and(|mention| mention.overwrites)
    }
}

impl Checker<'_> {
    /// Types the right side of an assignment to `place`, which has the type `old`.
    pub(super) fn assigned_value(&mut self, place: &Place, old: &Ty, value: &Term) -> Judged<Ty> {
        let coerces = self.rules.follows(Difference::DerefCoercion);
        if !coerces && !self.rules.follows(Difference::ImplicitReborrow) {
            return self.term(value);
        }
        self.overwritten = (coerces && place.path.is_empty() && is_new_borrow(value)).then_some(place.slot);
        let ty = self.coerced(value, self.env.shape(old).ok().as_ref());
        self.overwritten = None;
        ty
    }

    /// Types a term of which Rust knows the `wanted` shape.
    pub(super) fn coerced(&mut self, term: &Term, wanted: Option<&Shape>) -> Judged<Ty> {
        match (&term.kind, wanted) {
            (TermKind::Box(content), Some(Shape::Box(wanted))) => {
                Ok(Ty::Box(Rc::new(self.coerced(content, Some(wanted))?)))
            }
            (TermKind::Tuple(elements), Some(Shape::Tuple(wanted))) => {
                Ok(Ty::Tuple(self.carry(elements, wanted)?))
            }
            (_, Some(wanted @ Shape::Borrow(_, own, _))) => {
                let ty = match self.implicit_reborrow(term) {
                    Some(referent) => self.borrow(*own, &referent)?,
                    None => self.term(term)?,
                };
                Ok(self.dereferenced(&ty, *own, wanted).unwrap_or(ty))
            }
            _ => self.term(term),
        }
    }

    /// `*w`, if `term` moves a mutable borrow `w` that Rust would reborrow.
    fn implicit_reborrow(&mut self, term: &Term) -> Option<LVal> {
        let TermKind::Move(lval) = &term.kind else { return None };
        let ty = self.env.place(lval).and_then(|place| self.env.lval_type(&place)).ok()?;
        let applies = self.rules.follows(Difference::ImplicitReborrow)
            && matches!(ty, Ty::Borrow(Ownership::Unique, _));
        self.mentions.reach(term.id);
        applies.then(|| LVal {
            var: lval.var,
            path: lval.path.iter().copied().chain([Selector::Deref]).collect(),
        })
    }

    /// The borrow `ty`, with as many dereferences as give it the `wanted` shape.
    fn dereferenced(&self, ty: &Ty, own: Ownership, wanted: &Shape) -> Option<Ty> {
        let Ty::Borrow(given, targets) = ty else { return None };
        if !self.rules.follows(Difference::DerefCoercion) || *given < own {
            return None;
        }
        let mut candidate = Ty::Borrow(own, targets.clone());
        while self.env.shape(&candidate).ok()? != *wanted {
            candidate = candidate.retarget(&|target| vec![target.then(&[Selector::Deref])]);
        }
        let is_frozen =
            |own, target: &Place| own == Ownership::Unique && self.env.destinations(target).is_err();
        candidate.find_loan(&is_frozen).is_none().then_some(candidate)
    }

    /// Before `place` is overwritten with `new`, makes the reborrows through it borrow what it refers to.
    pub(super) fn release_reborrows(&mut self, place: &Place, new: Ty) -> Ty {
        let is_through = |target: &Place| target.conflicts(place) && target.path.len() > place.path.len();
        if self.rules.follows(Difference::ReborrowScope) {
            for slot in self.env.slots.indices() {
                self.env.slots[slot].ty =
                    self.skip_references(Difference::ReborrowScope, &self.env.slots[slot].ty, &is_through);
            }
        }
        self.skip_references(Difference::CyclicAssignment, &new, &is_through)
    }

    /// If `difference` is on, `ty` with each `chosen` reborrow replaced by the places that it stands for.
    pub(super) fn skip_references(
        &self,
        difference: Difference,
        ty: &Ty,
        chosen: &impl Fn(&Place) -> bool,
    ) -> Ty {
        if !self.rules.follows(difference) {
            return ty.clone();
        }
        let step = |target: &Place| {
            let behind = self.env.behind_borrow(target).filter(|_| chosen(target));
            behind.map_or_else(|| vec![target.clone()], |(_, places)| places)
        };
        // A chain of reborrows that is longer than the environment is a circle.
        self.env.slots.iter().fold(ty.clone(), |ty, _| ty.retarget(&step))
    }

    pub(super) fn require_drop_order(&self, ty: &Ty, holder: SlotId) -> Premise<()> {
        let ends_first =
            |_, target: &Place| target.slot > holder && self.env.slots[target.slot].var.is_some();
        match ty.find_loan(&ends_first).filter(|_| self.rules.follows(Difference::DropOrder)) {
            Some((_, target)) => Err(Why::Escapes(target.clone())),
            None => Ok(()),
        }
    }

    /// Whether the borrows in `holder` are to be left out of account.
    pub(super) fn is_dead(&self, holder: SlotId) -> bool {
        let is_unused = |slot: SlotId| {
            self.overwritten == Some(slot)
                || self.env.slots[slot].var.is_some_and(|var| self.mentions.is_overwritten_next(var))
        };
        let borrows_holder = |ty: &Ty| ty.find_loan(&|_, target| target.slot == holder).is_some();
        is_unused(holder)
            && self.env.slots.iter_enumerated().all(|(id, slot)| !borrows_holder(&slot.ty) || is_unused(id))
    }
}

fn is_new_borrow(term: &Term) -> bool {
    match &term.kind {
        TermKind::Box(content) => is_new_borrow(content),
        other => matches!(other, TermKind::Borrow(..)),
    }
}
