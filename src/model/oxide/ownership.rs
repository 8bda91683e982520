//! Ownership safety (appendix B.3) and the premises of place typing (B.5).
//!
//! ```text
//! let r = &'r uniq pt;          'r ↦ { uniq pt }
//! let a = &'a uniq (*r).0;      'a ↦ { uniq (*r).0, uniq pt.0 }
//! *a = 1;
//! ```
//!
//! To write `*a`, both of its origins must be safe. `'r` has a loan that overlaps `pt.0`, but its one reference
//! `r` is what `a` was reborrowed from, so it is in the exclusion list.

use smallvec::SmallVec;

use super::Difference;
use super::checker::Checker;
use super::place::{Depth, Hop, Path, Place};
use super::rule::{Judged, Refusal, Rule};
use super::stack::{Dead, Lent, Loan, LoanId};
use super::term::{Borrow, Longer, Origin, Phase, Prov};
use super::types;
use crate::model::Class;
use crate::syntax::Ownership;

/// One use of a place expression.
#[derive(Clone, Copy)]
pub struct Access {
    pub verb: Verb,
    pub own: Ownership,
    pub depth: Depth,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Read,
    Move,
    Assign,
    Borrow,
    /// The first phase of a two-phase borrow.
    Reserve,
    /// The second phase of the borrow with this provenance.
    Activate(Prov),
}

impl Access {
    pub fn deep(verb: Verb, own: Ownership) -> Access {
        Access { verb, own, depth: Depth::Deep }
    }

    /// Whether a loan must be disjoint from the place of this access.
    fn minds(self, lent: &Lent) -> bool {
        match (self.verb, lent.phase) {
            (Verb::Activate(prov), Phase::Reserved(reserved)) => prov != reserved,
            (Verb::Reserve, _) => lent.own == Ownership::Unique,
            (_, Phase::Reserved(_) | Phase::Tested) => self.own == Ownership::Unique,
            (_, Phase::Active) => self.own == Ownership::Unique || lent.own == Ownership::Unique,
        }
    }

    fn words(self) -> (&'static str, Class) {
        match (self.verb, self.own) {
            (Verb::Read, _) => ("read", Class::ReadConflict),
            (Verb::Move, _) => ("move", Class::MoveConflict),
            (Verb::Assign, _) => ("assign to", Class::AssignConflict),
            (_, Ownership::Shared) => ("borrow", Class::BorrowConflict),
            (_, Ownership::Unique) => ("uniquely borrow", Class::BorrowConflict),
        }
    }
}

pub type Chain = SmallVec<[LoanId; 8]>;

impl Checker<'_> {
    /// `Δ; Γ ⊢ω p`: no live loan forbids `access`.
    pub fn ownership_safe(&mut self, access: Access, path: &Path) -> Judged {
        match path.hops.first() {
            None => self.o_safe_place(access, &path.place),
            Some(_) if path.hops.iter().all(|hop| self.is_abstract(hop.prov)) => {
                self.o_deref_abs(access, path)
            }
            Some(_) => self.o_deref(access, path),
        }
    }

    /// O-SafePlace.
    fn o_safe_place(&mut self, access: Access, place: &Place) -> Judged {
        self.require_no_conflict(Rule::OSafePlace, access, place)
    }

    /// O-DerefAbs: nothing is known of the origins, and the caller has answered for them.
    fn o_deref_abs(&mut self, access: Access, path: &Path) -> Judged {
        self.require_permission(Rule::ODerefAbs, access, path)?;
        self.require_no_conflict(Rule::ODerefAbs, access, &path.place)
    }

    /// O-Deref. A loan set is a whole borrow chain, so one level of the paper's recursion reaches every origin.
    fn o_deref(&mut self, access: Access, path: &Path) -> Judged {
        self.require_permission(Rule::ODeref, access, path)?;
        self.require_no_conflict(Rule::ODeref, access, &path.place)?;
        if self.follows(Difference::ReborrowOrigin) {
            Ok(())
        } else {
            self.require_safe_origins(access, path)
        }
    }

    /// `ω ≲ ωπ`, for each reference that `path` passes through.
    fn require_permission(&self, rule: Rule, access: Access, path: &Path) -> Judged {
        if path.hops.iter().all(|hop| access.own <= hop.own) {
            return Ok(());
        }
        let class = if access.verb == Verb::Move { Class::CannotMove } else { Class::Immutable };
        let (verb, place) = (access.words().0, self.show_place(&path.place));
        let message = format!("cannot {verb} `{place}`, which is behind a shared reference");
        self.refuse(Refusal::new(Rule::TcDeref, class, self.current.node, message).failing(rule))
    }

    pub fn require_no_conflict(&mut self, rule: Rule, access: Access, place: &Place) -> Judged {
        self.used.insert(rule);
        let conflicts = |lent: &&Lent| {
            access.minds(lent)
                && match lent.phase {
                    Phase::Tested => {
                        place.steps.len() <= lent.place.steps.len() && place.overlaps(&lent.place)
                    }
                    Phase::Active | Phase::Reserved(_) => place.reaches(access.depth, &lent.place, false),
                }
        };
        match self.stack.all_loans().filter_map(|(_, loan)| self.loans.lent(loan)).find(conflicts) {
            Some(lent) => self.refuse(self.conflict(rule, access, place, lent)),
            None => Ok(()),
        }
    }

    /// Each place that `path` may stand for is safe, but for the loans of the references that it came through.
    fn require_safe_origins(&self, access: Access, path: &Path) -> Judged {
        let origins = path.hops.iter().flat_map(|hop| {
            let lent = self.stack.loans_of(hop.prov).filter_map(|loan| self.loans.lent(loan));
            let lent = lent.filter(|_| !self.is_abstract(hop.prov));
            lent.map(|lent| lent.place.extended(&path.place.steps[hop.at + 1..]))
        });
        let origins: SmallVec<[Place; 4]> = origins.collect();
        for &(prov, loan) in self.stack.loans.iter().filter(|(prov, _)| !self.is_abstract(*prov)) {
            let Some(lent) = self.loans.lent(loan).filter(|lent| lent.phase != Phase::Tested) else {
                continue;
            };
            if access.minds(lent)
                && origins.iter().any(|origin| origin.reaches(access.depth, &lent.place, true))
                && !self.is_excluded(prov, origins.iter().chain([&path.place]))
            {
                return self.refuse(self.conflict(Rule::ODeref, access, &path.place, lent));
            }
        }
        Ok(())
    }

    /// Whether every reference with the provenance `prov` is in the reborrow exclusion list that `chain` gives.
    fn is_excluded<'p>(&self, prov: Prov, chain: impl Iterator<Item = &'p Place> + Clone) -> bool {
        let tables = self.context.tables;
        let live = self.context.live[self.current.point].iter().map(|&holder| &tables.holders[holder]);
        live.filter(|holding| holding.provs.contains(&prov)).all(|holding| {
            holding.place.as_ref().is_some_and(|place| {
                tables.slots[place.root].origin == Origin::Iterator
                    || chain.clone().any(|excluded| excluded.innermost().overlaps(place))
            })
        })
    }

    pub fn conflict(&self, rule: Rule, access: Access, place: &Place, lent: &Lent) -> Refusal {
        let ((verb, class), loan) = (access.words(), self.show_loan(lent));
        let message = format!(
            "cannot {verb} `{}` while the loan `{loan}` is live ({})",
            self.show_place(place),
            rule.name()
        );
        Refusal::new(self.current.rule, class, self.current.node, message)
            .failing(rule)
            .failing(Rule::Drop)
            .note(lent.node, format!("`{loan}` is lent here"))
    }

    /// The `{ℓ}` of `Δ; Γ ⊢ω p ⇒ {ℓ}`, after the loan of `p` itself: what a borrow inherits from its origins.
    pub fn inherited_chain(&mut self, borrow: &Borrow) -> Chain {
        let Borrow { own, path, phase, .. } = borrow;
        // Through a `Cell`, one shared reference would end another that was made from a unique one.
        let keeps_own = *own == Ownership::Shared
            && !path.hops.is_empty()
            && types::may_hold_cell(self.context.program, &path.ty);
        let mut chain = Chain::new();
        for hop in self.supporting_hops(path) {
            self.everywhere_note(Longer::Prov(hop.prov), borrow.prov);
            for loan in self.loans_from(Longer::Prov(hop.prov)) {
                if self.follows(Difference::ReborrowOrigin) {
                    chain.push(loan);
                    continue;
                }
                chain.push(self.loans.map(loan, |lent| Lent {
                    own: if keeps_own { lent.own } else { lent.own.min(*own) },
                    place: lent.place.extended(&path.place.steps[hop.at + 1..]),
                    phase: *phase,
                    node: lent.node,
                }));
            }
        }
        chain
    }

    /// The loan of the borrowed place expression itself.
    pub fn own_loan(&mut self, borrow: &Borrow) -> Option<LoanId> {
        let Borrow { own, path, phase, .. } = borrow;
        let is_shared = path.hops.iter().any(|hop| hop.own == Ownership::Shared);
        let lent = Lent { own: *own, place: path.place.clone(), phase: *phase, node: self.current.node };
        let is_needless = is_shared && *phase != Phase::Tested && self.follows(Difference::SharedReborrow);
        (!is_needless).then(|| self.loans.intern(Loan::Of(lent)))
    }

    /// The references that a borrow of `path` depends on. In Rust a shared one stands on its own.
    fn supporting_hops<'p>(&self, path: &'p Path) -> &'p [Hop] {
        let last_shared = path.hops.iter().rposition(|hop| hop.own == Ownership::Shared);
        // In the paper a closure's captures are variables, and no reference leads to them.
        let is_frame = |hop: &Hop| hop.prov == self.frame.binds.start && hop.prov != Prov::STATIC;
        match last_shared {
            Some(last) if self.follows(Difference::SharedReborrow) => &path.hops[last..],
            Some(1..) if is_frame(&path.hops[0]) => &path.hops[1..],
            _ => &path.hops,
        }
    }

    /// `Δ; Γ ⊢ω p : τ`: the type has no dagger, and each reference outlives the one that it is behind.
    pub fn place_typed(&mut self, path: &Path) -> Judged {
        self.require_alive(&path.place, |dead| dead.overlaps(&path.place))?;
        self.require_nested_provenances(path)
    }

    /// TC-Var and TC-Proj: no place that `matters` is dead.
    pub fn require_alive(&mut self, place: &Place, matters: impl Fn(&Place) -> bool) -> Judged {
        let rule = if place.innermost().steps.is_empty() { Rule::TcVar } else { Rule::TcProj };
        self.used.insert(rule);
        let Some(dead) = self.stack.dead.iter().find(|dead| matters(&dead.place())) else { return Ok(()) };
        let (used, lost) = (self.show_place(place), self.show_place(&dead.place()));
        let refusal = |class, why: &str| {
            let message = format!("cannot use `{used}`: `{lost}` {why}");
            Refusal::new(self.current.rule, class, self.current.node, message).failing(rule)
        };
        self.refuse(match dead {
            Dead::Moved(_, node) => refusal(Class::Moved, "has been moved").note(*node, "moved here".into()),
            Dead::Unassigned(_) => refusal(Class::Uninitialized, "may never have been assigned"),
        })
    }

    /// TC-Deref's `ρ :> ρp`. The rule discards the output, so only two abstract provenances can fail it.
    pub fn require_nested_provenances(&mut self, path: &Path) -> Judged {
        for (index, inner) in path.hops.iter().enumerate() {
            self.used.insert(Rule::TcDeref);
            for outer in &path.hops[..index] {
                let is_bound = |hop: &Hop| self.frame.binds.contains(&hop.prov);
                if is_bound(inner) && is_bound(outer) && !self.follows(Difference::ImpliedBounds) {
                    let judged = self.ol_abstract_provenances(Longer::Prov(inner.prov), outer.prov);
                    super::rule::premise_of(Rule::TcDeref, judged)?;
                }
            }
        }
        Ok(())
    }
}
