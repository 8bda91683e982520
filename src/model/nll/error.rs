//! The rules, the ways to break them, and how a breach is told.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Unit;
use super::access::Access;
use super::mutability::Frozen;
use super::observation::Observation;
use crate::elaborate::graph::{BorrowKind, Immovable, Local, LocalKind, Place, Point, Projection};
use crate::elaborate::{Ty, TyKind};
use crate::model::{Class, Rejection};
use crate::syntax::{NodeId, Ownership, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    WellTyped,
    UseOfMoved,
    UseOfUninitialized,
    MoveOut,
    Mutability,
    ReadWhileBorrowed,
    BorrowWhileBorrowed,
    MoveWhileBorrowed,
    AssignWhileBorrowed,
    ChangeWhilePinned,
    EndWhileBorrowed,
    Outlives,
    HigherRanked,
    ImpliedBounds,
    HiddenType,
}

impl Rule {
    const TABLE: [(Rule, &str, Class); 15] = [
        (Rule::WellTyped, "well-typed", Class::Type),
        (Rule::UseOfMoved, "use-of-moved", Class::Moved),
        (Rule::UseOfUninitialized, "use-of-uninitialized", Class::Uninitialized),
        (Rule::MoveOut, "move-out", Class::CannotMove),
        (Rule::Mutability, "mutability", Class::Immutable),
        (Rule::ReadWhileBorrowed, "read-while-borrowed", Class::ReadConflict),
        (Rule::BorrowWhileBorrowed, "borrow-while-borrowed", Class::BorrowConflict),
        (Rule::MoveWhileBorrowed, "move-while-borrowed", Class::MoveConflict),
        (Rule::AssignWhileBorrowed, "assign-while-borrowed", Class::AssignConflict),
        (Rule::ChangeWhilePinned, "change-while-pinned", Class::AssignConflict),
        (Rule::EndWhileBorrowed, "end-while-borrowed", Class::Dangling),
        (Rule::Outlives, "outlives", Class::Region),
        (Rule::HigherRanked, "higher-ranked", Class::Region),
        (Rule::ImpliedBounds, "implied-bounds", Class::Region),
        (Rule::HiddenType, "hidden-type", Class::Region),
    ];

    pub fn all() -> impl Iterator<Item = Rule> {
        Rule::TABLE.into_iter().map(|(rule, ..)| rule)
    }

    pub fn name(self) -> &'static str {
        Rule::TABLE[self as usize].1
    }

    pub fn class(self) -> Class {
        Rule::TABLE[self as usize].2
    }
}

pub(super) fn conflict_rule(access: Access, loan: BorrowKind) -> Rule {
    match (access, loan) {
        (Access::End, _) => Rule::EndWhileBorrowed,
        (_, BorrowKind::Shallow) => Rule::ChangeWhilePinned,
        (Access::Read, _) => Rule::ReadWhileBorrowed,
        (Access::Borrow(_) | Access::Activate, _) => Rule::BorrowWhileBorrowed,
        (Access::Move, _) => Rule::MoveWhileBorrowed,
        (Access::Assign, _) => Rule::AssignWhileBorrowed,
    }
}

pub(super) enum Error {
    NoValue {
        place: Place,
        missing: Place,
        moved_at: Vec<Point>,
        /// Of the other parts of `place` that are missing, any of which a compiler may blame instead.
        other_moves: Vec<Point>,
        never_assigned: bool,
    },
    CannotMove {
        place: String,
        why: Immovable,
    },
    Immutable {
        place: Place,
        access: Access,
        why: Frozen,
    },
    Conflict {
        place: Place,
        access: Access,
        /// For an activation, its borrow.
        reserved_at: Option<Point>,
        loan: Place,
        kind: BorrowKind,
        made_at: Point,
        later: LaterUse,
        /// Whether the loan goes into an `impl Trait` result.
        is_hidden: bool,
    },
    MayNotOutlive {
        longer: String,
        shorter: String,
    },
    NotGeneralEnough,
    ImpliedBoundLost,
    HiddenCapture,
}

#[derive(Clone, Copy)]
pub(super) enum LaterUse {
    Used(Site),
    Dropped(Site),
    Caller,
}

/// A mistake that may show in several places. Errors that share one are one group.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Mistake {
    Move(Point),
    NeverAssigned(Local),
    NotDeclaredMut(Local),
    Outlived(Local),
    /// The loan that is made here outlasts its owner. Once that has moved, it is unsettled where it also ends.
    OwnerGone(Point),
    /// One expression or one pattern can access a place several times.
    Access(Place, Site),
    /// A refused reservation, after which a compiler need not check any activation of a borrow of that place.
    Reservation(Place),
    Step(Point),
    Signature(NodeId),
    /// A result that its `impl Trait` cannot hide. How long its loans must then last is anyone's guess.
    HiddenType,
}

pub(super) struct Errors<'a> {
    rejections: Vec<Rejection>,
    /// The groups so far: of this unit, but for those of signatures.
    mistakes: FxHashMap<Mistake, u32>,
    observe: &'a mut dyn FnMut(Observation),
}

impl<'a> Errors<'a> {
    pub fn new(observe: &'a mut dyn FnMut(Observation)) -> Errors<'a> {
        Errors { rejections: Vec::new(), mistakes: FxHashMap::default(), observe }
    }

    pub fn begin_unit(&mut self) {
        self.mistakes.retain(|mistake, _| matches!(mistake, Mistake::Signature(_)));
    }

    pub fn observe(&mut self, observation: Observation) {
        (self.observe)(observation);
    }

    pub fn into_rejections(mut self) -> Vec<Rejection> {
        self.rejections.sort_by_key(|rejection| rejection.group);
        self.rejections
    }

    /// An error in the regions of a whole function, which a compiler may blame on any part of it.
    pub fn report(&mut self, unit: Unit<'_>, site: Site, error: Error) {
        let mut rejection = error.tell(unit, site);
        rejection.also_at.push(unit.def.node.into());
        self.observe(Observation::of_rule(error.rule(), unit));
        let hidden = matches!(error, Error::HiddenCapture).then_some(Mistake::HiddenType);
        self.add(rejection, hidden.into_iter().chain([Mistake::Signature(unit.def.node)]).collect());
    }

    pub fn report_step(&mut self, unit: Unit<'_>, point: Point, error: Error) {
        let step = &unit.graph.steps[point];
        let mut rejection = error.tell(unit, step.site);
        rejection.also_at.extend(step.within.map(Site::from));
        let site = step.within.map_or(step.site, Site::from);
        let mut mistakes = match &error {
            Error::NoValue { place, moved_at, other_moves, never_assigned, .. } => {
                // If this use is a move too, what it leaves empty is no further mistake.
                let moves = moved_at.iter().chain(other_moves).chain([&point]).map(|&at| Mistake::Move(at));
                let unassigned = never_assigned.then_some(Mistake::NeverAssigned(place.local));
                moves.chain(unassigned).chain([Mistake::Access(place.clone(), site)]).collect()
            }
            Error::Conflict { place, access: Access::End, made_at, .. } => {
                let borrow = &unit.graph.steps[*made_at];
                vec![
                    Mistake::Outlived(place.local),
                    Mistake::OwnerGone(*made_at),
                    Mistake::Access(place.local.into(), borrow.within.map_or(borrow.site, Site::from)),
                ]
            }
            Error::Conflict { place, access: Access::Move, made_at, .. } => {
                vec![Mistake::Access(place.clone(), site), Mistake::OwnerGone(*made_at)]
            }
            Error::Conflict { place, reserved_at: Some(at), .. } => {
                let refused =
                    Some(Mistake::Reservation(place.clone())).filter(|it| self.mistakes.contains_key(it));
                let own = [Mistake::Access(place.clone(), unit.graph.steps[*at].site), Mistake::Step(point)];
                own.into_iter().chain(refused).collect()
            }
            Error::Conflict { place, access: Access::Borrow(BorrowKind::TwoPhase), .. } => {
                let first =
                    Some(Mistake::Reservation(place.clone())).filter(|it| !self.mistakes.contains_key(it));
                [Mistake::Access(place.clone(), site)].into_iter().chain(first).collect()
            }
            Error::Immutable { place, access: Access::Borrow(_), why: Frozen::NotDeclaredMut } => {
                rejection.also_at.push(unit.graph.locals[place.local].node.into());
                vec![Mistake::NotDeclaredMut(place.local), Mistake::Access(place.clone(), site)]
            }
            Error::Conflict { place, .. } | Error::Immutable { place, .. } => {
                vec![Mistake::Access(place.clone(), site)]
            }
            _ => vec![Mistake::Access(Local::RESULT.into(), site)],
        };
        if matches!(error, Error::Conflict { is_hidden: true, .. })
            && self.mistakes.contains_key(&Mistake::HiddenType)
        {
            mistakes.push(Mistake::HiddenType);
        }
        if let Error::CannotMove { .. } | Error::Immutable { .. } = error {
            self.observe(Observation::of_rule(error.rule(), unit));
        }
        // The same mistake under another heading, which a compiler may prefer.
        let is_shared = |ty: &Ty| matches!(ty.kind(), TyKind::Ref(_, Ownership::Shared, _));
        let is_reborrow = |place: &Place| unit.types(place).iter().nth_back(1).is_some_and(is_shared);
        let other_class = match &error {
            Error::NoValue { moved_at, never_assigned: true, .. } if !moved_at.is_empty() => {
                Some(Class::Uninitialized)
            }
            Error::Conflict { access: Access::End, later: LaterUse::Caller, .. } => Some(Class::Region),
            // A shared reference that is passed on may be reborrowed or copied.
            Error::Conflict { place, access: Access::Borrow(BorrowKind::Shared), .. }
                if is_reborrow(place) =>
            {
                Some(Class::ReadConflict)
            }
            // A unique reference may be moved instead of reborrowed, where the type that is wanted is exactly its own.
            Error::Conflict { place, access: Access::Borrow(_), .. }
                if place.path.last() == Some(&Projection::Deref) =>
            {
                Some(Class::MoveConflict)
            }
            Error::Immutable { place, access: Access::Borrow(_), .. }
                if place.path.last() == Some(&Projection::Deref) =>
            {
                Some(Class::CannotMove)
            }
            // A shared reference that is copied here may be reborrowed.
            Error::Conflict { place, access: Access::Read, .. }
                if matches!(unit.types(place)[place.path.len()].kind(), TyKind::Ref(..)) =>
            {
                Some(Class::BorrowConflict)
            }
            _ => None,
        };
        rejection.also_as.extend(other_class);
        self.add(rejection, mistakes);
    }

    fn add(&mut self, mut rejection: Rejection, mistakes: Vec<Mistake>) {
        let joined: BTreeSet<u32> = mistakes.iter().filter_map(|it| self.mistakes.get(it)).copied().collect();
        let group = joined.first().copied().unwrap_or(self.rejections.len() as u32);
        if joined.len() > 1 {
            let groups = self.mistakes.values_mut().chain(self.rejections.iter_mut().map(|r| &mut r.group));
            groups.filter(|other| joined.contains(other)).for_each(|other| *other = group);
        }
        self.mistakes.extend(mistakes.into_iter().map(|mistake| (mistake, group)));
        rejection.group = group;

        // The paths that unwind repeat the drops of the others.
        let is_repeat = |other: &&mut Rejection| {
            (other.group, other.rule, other.site) == (group, rejection.rule, rejection.site)
        };
        match self.rejections.iter_mut().find(is_repeat) {
            Some(first) => {
                first.also_at.append(&mut rejection.also_at);
                first.also_as.append(&mut rejection.also_as);
            }
            None => self.rejections.push(rejection),
        }
    }
}

impl Error {
    fn rule(&self) -> Rule {
        match self {
            Error::NoValue { moved_at, .. } if moved_at.is_empty() => Rule::UseOfUninitialized,
            Error::NoValue { .. } => Rule::UseOfMoved,
            Error::CannotMove { .. } => Rule::MoveOut,
            Error::Immutable { .. } => Rule::Mutability,
            Error::Conflict { access, kind, .. } => conflict_rule(*access, *kind),
            Error::MayNotOutlive { .. } => Rule::Outlives,
            Error::NotGeneralEnough => Rule::HigherRanked,
            Error::ImpliedBoundLost => Rule::ImpliedBounds,
            Error::HiddenCapture => Rule::HiddenType,
        }
    }

    fn tell(&self, unit: Unit<'_>, mut site: Site) -> Rejection {
        let site_of = |point: Point| unit.graph.steps[point].site;
        let (mut notes, mut also_at) = (Vec::new(), Vec::new());
        let message = match self {
            Error::NoValue { place, missing, moved_at, .. } => {
                let (used, missing) = (unit.describe(place), unit.describe(missing));
                notes.extend(moved_at.iter().map(|&at| (site_of(at), format!("{missing} is moved here"))));
                let state = if moved_at.is_empty() { "may not have been assigned" } else { "has been moved" };
                if used == missing {
                    format!("{used} is used, but it {state}")
                } else {
                    format!("{used} is used, but {missing} {state}")
                }
            }
            Error::CannotMove { place, why } => {
                let why = match why {
                    Immovable::BehindReference => "it is behind a reference",
                    Immovable::Element => "it is an element that is picked at run time",
                    Immovable::HasDestructor => "its owner has a destructor",
                };
                format!("cannot move out of {place}: {why}")
            }
            Error::Immutable { place, access, why } => {
                let why = match why {
                    Frozen::NotDeclaredMut => "the variable is not declared `mut`",
                    Frozen::BehindSharedReference => "it is behind a shared reference",
                    Frozen::Captured => "the captured variable is not declared `mut`",
                };
                format!("cannot {} {}: {why}", access.verb(), unit.describe(place))
            }
            Error::Conflict { place, access, reserved_at, loan, kind, made_at, later, .. } => {
                let (place_name, loan_name) = (unit.describe(place), unit.describe(loan));
                let how = match (kind, kind.ownership()) {
                    (BorrowKind::Shallow, _) => "being matched or indexed",
                    (_, Ownership::Shared) => "borrowed",
                    (_, Ownership::Unique) => "uniquely borrowed",
                };
                also_at.extend(reserved_at.map(site_of));
                let message = if *access == Access::End {
                    // As rustc does, point at the borrow; for a temporary or a result it may point elsewhere.
                    notes.push((
                        std::mem::replace(&mut site, site_of(*made_at)),
                        format!("{place_name} ends here"),
                    ));
                    let decl = &unit.graph.locals[place.local];
                    also_at.extend((decl.kind == LocalKind::Temporary).then_some(Site::from(decl.node)));
                    also_at.extend(unit.graph.steps[*made_at].within.map(Site::from));
                    also_at.extend(matches!(later, LaterUse::Caller).then_some(Site::from(unit.graph.node)));
                    format!("{place_name} does not live as long as the loan of {loan_name}")
                } else {
                    notes.push((site_of(*made_at), format!("{loan_name} is {how} here")));
                    format!("cannot {} {place_name} while {loan_name} is {how}", access.verb())
                };
                notes.push(match *later {
                    LaterUse::Used(site) => (site, "the loan is used later here".into()),
                    LaterUse::Dropped(site) => (site, "a destructor may use the loan here".into()),
                    LaterUse::Caller => {
                        (Site::End(unit.graph.node), "the loan must outlast this body".into())
                    }
                });
                message
            }
            Error::MayNotOutlive { longer, shorter } => format!("{longer} is not known to outlive {shorter}"),
            Error::NotGeneralEnough => "this does not work for every lifetime that its type promises".into(),
            Error::ImpliedBoundLost => {
                "the function relies on a bound that its new signature does not imply".into()
            }
            Error::HiddenCapture => {
                "the result holds a lifetime that its `impl Trait` does not capture".into()
            }
        };
        let rule = self.rule();
        Rejection {
            rule: rule.name(),
            class: rule.class(),
            message,
            site,
            notes,
            also_at,
            also_as: Vec::new(),
            group: 0,
        }
    }
}

impl Access {
    fn verb(self) -> &'static str {
        match self {
            Access::Read => "read",
            Access::Move => "move",
            Access::Borrow(BorrowKind::Shared | BorrowKind::Shallow) => "borrow",
            Access::Borrow(_) | Access::Activate => "uniquely borrow",
            Access::Assign => "assign to",
            Access::End => "drop",
        }
    }
}
