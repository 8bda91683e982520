//! The side conditions of the typing rules, each with the message that it fails with.

use super::checker::Checker;
use super::ownership::{Access, Verb};
use super::place::{Depth, Path, Place, Step};
use super::rule::{Judged, Refusal, Rule};
use super::term::{Origin, Prov, Slot};
use super::{Difference, types};
use crate::elaborate::{Ty, TyKind};
use crate::model::Class;
use crate::syntax::Ownership::Unique;
use crate::syntax::Site;

impl Checker<'_> {
    /// T-Borrow's `Γ(r) = ∅`.
    pub fn require_unused(&self, prov: Prov) -> Judged {
        let mut lent = self.stack.loans_of(prov).filter_map(|loan| self.loans.lent(loan));
        let Some(lent) = lent.next().filter(|_| self.context.tables.provs[prov].name.is_some()) else {
            return Ok(());
        };
        let (prov, loan) = (self.show_prov(prov), self.show_loan(lent));
        let message = format!("a borrow needs an unused provenance, and {prov} has the loan `{loan}`");
        let refusal = Refusal::new(self.current.rule, Class::Region, self.current.node, message);
        self.refuse(refusal.note(lent.node, format!("`{loan}` is lent here")))
    }

    /// T-Move takes a place `π`, and no part of a value whose destructor needs it whole.
    pub fn require_movable(&self, place: &Place) -> Judged {
        let why = place.steps.iter().find_map(|step| match step {
            Step::Deref => Some("is behind a reference"),
            Step::Index | Step::Within => Some("is an element, and is not copyable"),
            Step::Field { guarded: true, .. } => Some("is part of a value with a destructor"),
            Step::Field { .. } | Step::Unbox | Step::Elements(_) => None,
        });
        let Some(why) = why else { return Ok(()) };
        let message = format!("cannot move `{}`, which {why}", self.show_place(place));
        self.refuse(Refusal::new(self.current.rule, Class::CannotMove, self.current.node, message))
    }

    pub fn depth_of_destruction(&self) -> Depth {
        if self.follows(Difference::DropOrder) { Depth::Destructors } else { Depth::Owned }
    }

    /// The place may be dead, but not what it is a part of. Dead or not, it may have no loan.
    pub fn require_overwritable(&mut self, path: &Path, depth: Depth) -> Judged {
        let place = &path.place;
        self.ownership_safe(Access { verb: Verb::Assign, own: Unique, depth }, path)?;
        self.require_alive(place, |dead| dead.steps.len() < place.steps.len() && dead.overlaps(place))
    }

    /// T-Drop cannot come between `e` and the assignment, so a reference that `e` reborrows is still lent.
    pub fn require_not_cyclic(&self, place: &Place, value: &Ty) -> Judged {
        if self.follows(Difference::CyclicAssignment) {
            return Ok(());
        }
        let held = types::held_by(value).into_iter().filter(|&prov| !self.is_abstract(prov));
        let mut lent =
            held.flat_map(|prov| self.stack.loans_of(prov)).filter_map(|loan| self.loans.lent(loan));
        match lent.find(|lent| lent.place.is_behind(place)) {
            Some(lent) => {
                self.refuse(self.conflict(Rule::OSafePlace, Access::deep(Verb::Assign, Unique), place, lent))
            }
            None => Ok(()),
        }
    }

    pub fn is_first_assignment(&self, place: &Place) -> bool {
        self.context.tables.slots[place.root].origin == Origin::Deferred
            && place.steps.is_empty()
            && !self.stack.assigned.contains(&place.root)
    }

    pub fn require_declared_mutable(&self, is_allowed: bool, place: &Place) -> Judged {
        if is_allowed || !self.follows(Difference::ImmutableBinding) {
            return Ok(());
        }
        let message = format!("cannot change `{}`, which is not declared `mut`", self.show_place(place));
        self.refuse(Refusal::new(self.current.rule, Class::Immutable, self.current.node, message))
    }

    /// WF-StackTyping's `places(F) ⊆ dom(Γ)`. A parameter stays in Γ to the end, so it may have been reborrowed.
    pub fn require_no_loan_left(&self, slot: Slot, site: Site) -> Judged {
        let is_named_by_reborrows = !self.follows(Difference::ReborrowScope)
            && matches!(self.context.tables.slots[slot].origin, Origin::Let | Origin::Deferred);
        let (variable, depth) = (Place::of(slot), self.depth_of_destruction());
        let dangling = self.stack.all_loans().find_map(|(prov, loan)| {
            let lent = self.loans.lent(loan).filter(|lent| lent.place.root == slot)?;
            let is_named = is_named_by_reborrows && !self.is_abstract(prov);
            (is_named || variable.reaches(depth, &lent.place, false)).then_some(lent)
        });
        let Some(lent) = dangling else { return Ok(()) };
        let (variable, loan) = (self.show_place(&variable), self.show_loan(lent));
        let message = format!("the loan `{loan}` is still live when `{variable}` goes out of scope");
        let refusal = Refusal::new(Rule::WfStackTyping, Class::Dangling, lent.node, message);
        self.refuse(refusal.note(site, format!("`{variable}` ends here")))
    }

    /// T-App consumes its callee, so a function that calls an `Fn` twice must be able to copy its references.
    pub fn require_shared_frame(&self, closure: &Ty) -> Judged {
        let TyKind::Closure(frame) = closure.kind() else { return Ok(()) };
        if !frame.captures.iter().any(|held| matches!(held.kind(), TyKind::Ref(_, Unique, _))) {
            return Ok(());
        }
        let message = "a closure that holds a unique reference is not `Fn`".into();
        self.refuse(Refusal::new(Rule::App, Class::Type, self.current.node, message))
    }
}
