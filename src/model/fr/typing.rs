//! The typing rules of sections 3.4, 6.1 and 6.2: a method for each rule, and a line for each premise.

use std::mem;
use std::rc::Rc;

use super::difference::{Difference, Mentions};
use super::env::{Env, Lifetime, Shape};
use super::refusal::{Access, Judged, MAX_TYPE_SIZE, Premise, Refusal, Why};
use super::types::{Place, SlotId, Ty};
use super::{Copies, Rules};
use crate::syntax::featherweight::{Block, Function, LVal, Region, Term, TermKind, Var};
use crate::syntax::{NodeId, Ownership, Site};

/// One derivation under way. After a refusal, `env` is the environment in which the premise failed.
#[derive(Default)]
pub struct Checker<'p> {
    pub env: Env,
    pub rules: Rules,
    /// The declaration context 𝒟.
    pub functions: &'p [Function],
    /// Each pair of a longer and a shorter lifetime that the function's signature implies.
    pub bounds: Vec<(Region, Region)>,
    /// The uses so far whose type has copy semantics.
    pub copyable: Vec<NodeId>,
    pub mentions: Mentions,
    /// A variable whose borrows prohibit nothing, because it is about to be overwritten.
    pub overwritten: Option<SlotId>,
}

impl Checker<'_> {
    /// Γ₁ ⊢ ⟨t : T⟩ ⊣ Γ₂.
    pub fn term(&mut self, term: &Term) -> Judged<Ty> {
        self.mentions.reach(term.id);
        let (rule, judged) = match &term.kind {
            TermKind::Int(_) => ("T-Const", Ok(Ty::Int)),
            TermKind::Bool(_) => ("T-Const", Ok(Ty::Bool)),
            TermKind::Move(lval) if !self.infers_copy(lval) => ("T-Move", self.move_out(lval)),
            TermKind::Move(lval) | TermKind::Copy(lval) => ("T-Copy", self.copy(term.id, lval)),
            TermKind::Borrow(own @ Ownership::Shared, lval) => ("T-ImmBorrow", self.borrow(*own, lval)),
            TermKind::Borrow(own @ Ownership::Unique, lval) => ("T-MutBorrow", self.borrow(*own, lval)),
            TermKind::Box(content) => {
                ("T-Box", self.term(content).and_then(|ty| bounded(Ty::Box(Rc::new(ty)))))
            }
            TermKind::Declare(var, value) => ("T-Declare", self.declare(term.id, *var, value)),
            TermKind::Assign(lval, value) => ("T-Assign", self.assign(lval, value)),
            TermKind::Block(block) => ("T-Block", self.block(block)),
            TermKind::If(condition, then, otherwise) => {
                ("T-If", self.conditional(condition, then, otherwise))
            }
            TermKind::Equal(operands) => ("T-Equal", self.equal(operands)),
            TermKind::Tuple(elements) => {
                ("T-Tuple", self.carry(elements, &[]).and_then(|types| bounded(Ty::Tuple(types))))
            }
            TermKind::Invoke(function, args) => ("T-Invoke", self.invoke(function, args)),
        };
        judged.map_err(|refusal| refusal.by(rule, term.id))
    }

    /// Copy inference: what has copy semantics is always copied.
    fn infers_copy(&self, lval: &LVal) -> bool {
        self.rules.copies == Copies::Inferred
            && self.env.place(lval).and_then(|place| self.env.lval_type(&place)).is_ok_and(|ty| ty.is_copy())
    }

    /// T-Copy.
    fn copy(&mut self, id: NodeId, lval: &LVal) -> Judged<Ty> {
        let place = self.env.place(lval)?;
        let ty = self.env.defined_type(&place)?;
        require(ty.is_copy(), || Why::NotCopy(Some(place.clone())))?;
        self.copyable.push(id);
        self.not_prohibited(Access::Copy, &place)?;
        Ok(ty)
    }

    /// T-Move.
    fn move_out(&mut self, lval: &LVal) -> Judged<Ty> {
        let place = self.env.place(lval)?;
        let ty = self.env.defined_type(&place)?;
        self.not_prohibited(Access::Move, &place)?;
        self.env.move_out(&place)?;
        Ok(ty)
    }

    /// T-MutBorrow and T-ImmBorrow.
    pub fn borrow(&mut self, own: Ownership, lval: &LVal) -> Judged<Ty> {
        let place = self.env.place(lval)?;
        self.env.defined_type(&place)?;
        if own == Ownership::Unique {
            self.env.destinations(&place)?;
        }
        self.not_prohibited(Access::Borrow(own), &place)?;
        Ok(Ty::Borrow(own, Rc::new([place])))
    }

    /// T-Declare.
    fn declare(&mut self, id: NodeId, var: Var, value: &Term) -> Judged<Ty> {
        if let Some(slot) = self.env.find(var).filter(|_| !self.rules.follows(Difference::Shadowing)) {
            return Err(Why::Redeclared(slot).into());
        }
        let ty = self.term(value)?;
        self.env.declare(Some(var), ty, id);
        Ok(Ty::UNIT)
    }

    /// T-Assign. The premise on lifetimes is in [`Checker::write`].
    fn assign(&mut self, lval: &LVal, value: &Term) -> Judged<Ty> {
        let place = self.env.place(lval)?;
        let old = self.env.lval_type(&place)?;
        let new = self.assigned_value(&place, &old, value)?;
        self.env.require_shape(self.env.shape(&old)?, &new)?;
        self.env.lval_type(&place)?;
        let new = self.release_reborrows(&place, new);
        self.write(&place, &new, self.env.behind_borrow(&place).is_some())?;
        self.not_prohibited(Access::Assign, &place)?;
        Ok(Ty::UNIT)
    }

    /// Definitions 3.23 and 6.20. A write of rank 1 or more `is_weak`, and keeps the old type too.
    ///
    /// `new` must outlive each variable that the write may hit. The paper asks only for the shortest-lived of
    /// them, which lets a borrow escape into the others.
    pub fn write(&mut self, place: &Place, new: &Ty, is_weak: bool) -> Premise<()> {
        for destination in self.env.destinations(place)? {
            let new = self.well_formed(new, self.env.slots[destination.slot].lifetime)?;
            self.require_drop_order(&new, destination.slot)?;
            let part = self.env.part_mut(&destination);
            *part = if is_weak { part.join(&new).ok_or(Why::NoJoin)? } else { new };
        }
        Ok(())
    }

    /// T-Block.
    pub fn block(&mut self, block: &Block) -> Judged<Ty> {
        self.env.depth += 1;
        self.rest_of_block(block)
    }

    /// T-Seq, and then the end of the innermost lifetime.
    pub fn rest_of_block(&mut self, block: &Block) -> Judged<Ty> {
        let last = block.terms.iter().try_fold(Ty::UNIT, |_, term| self.term(term))?;
        let ty = if block.has_value { last } else { Ty::UNIT };
        let site = block.terms.last().map_or(Site::End(block.id), |value| value.id.into());
        let outside = Lifetime::Block(self.env.depth - 1);
        let ty = self.well_formed(&ty, outside).map_err(|why| Refusal::from(why).by("T-Block", site))?;
        self.env.drop_block();
        Ok(ty)
    }

    /// T-If. The printed rule would join a borrow of an `int` with a borrow of a box.
    fn conditional(&mut self, condition: &Term, then: &Block, otherwise: &Block) -> Judged<Ty> {
        let ty = self.term(condition)?;
        self.env.require_shape(Shape::Bool, &ty)?;
        let before = self.env.clone();
        let first = self.block(then)?;
        let shape = self.env.shape(&first)?;
        let after_first = mem::replace(&mut self.env, before);
        let second = self.block(otherwise)?;
        self.env.require_shape(shape, &second)?;
        self.env.join(&after_first)?;
        Ok(first.join(&second).ok_or(Why::NoJoin)?)
    }

    /// T-Equal.
    fn equal(&mut self, operands: &[Term; 2]) -> Judged<Ty> {
        let types = self.carry(operands, &[])?;
        self.env.require_shape(self.env.shape(&types[0])?, &types[1])?;
        require(types.iter().all(Ty::is_copy), || Why::NotCopy(None))?;
        Ok(Ty::Bool)
    }

    /// Definition 6.9: each term is typed while anonymous variables hold the ones before it.
    /// `wanted` has the shapes that Rust would coerce them to, if there are any.
    pub fn carry(&mut self, terms: &[Term], wanted: &[Shape]) -> Judged<Vec<Ty>> {
        let first = self.env.slots.next_idx();
        for (index, term) in terms.iter().enumerate() {
            let ty = self.coerced(term, wanted.get(index))?;
            self.env.declare(None, ty, term.id);
        }
        Ok(self.env.slots.drain(first..).map(|slot| slot.ty).collect())
    }

    /// Definitions 3.16 and 3.17.
    fn not_prohibited(&self, access: Access, place: &Place) -> Premise<()> {
        let only_reads = matches!(access, Access::Copy | Access::Borrow(Ownership::Shared));
        let prohibits =
            |own, target: &Place| (own == Ownership::Unique || !only_reads) && target.conflicts(place);
        for (holder, slot) in self.env.slots.iter_enumerated() {
            if let Some((own, _)) = slot.ty.find_loan(&prohibits).filter(|_| !self.is_dead(holder)) {
                return Err(Why::Prohibited { access, place: place.clone(), holder, own });
            }
        }
        Ok(())
    }

    /// Definitions 3.21 and 6.19: Γ ⊢ T ⪰ l.
    ///
    /// L-Borrow is applied to the lifetime of each lval's variable. As printed it takes that of the referent, and
    /// so lets `&*z` outlive `z`, after which nothing says what is borrowed.
    fn well_formed(&self, ty: &Ty, lifetime: Lifetime) -> Premise<Ty> {
        let is_short = |place: &Place| !self.outlives(self.env.slots[place.slot].lifetime, lifetime);
        let ty = self.skip_references(Difference::ReborrowScope, ty, &is_short);
        match ty.find_loan(&|_, place| is_short(place)) {
            Some((_, place)) => Err(Why::Escapes(place.clone())),
            None => Ok(ty),
        }
    }

    pub fn outlives(&self, longer: Lifetime, shorter: Lifetime) -> bool {
        match (longer, shorter) {
            (Lifetime::Block(outer), Lifetime::Block(inner)) => outer <= inner,
            (Lifetime::Caller(longer), Lifetime::Caller(shorter)) => {
                longer == shorter || self.bounds.contains(&(longer, shorter))
            }
            (Lifetime::Caller(_), Lifetime::Block(_)) => true,
            (Lifetime::Block(_), Lifetime::Caller(_)) => false,
        }
    }
}

pub fn require(holds: bool, why: impl FnOnce() -> Why) -> Premise<()> {
    if holds { Ok(()) } else { Err(why()) }
}

fn bounded(ty: Ty) -> Judged<Ty> {
    require(ty.size() <= MAX_TYPE_SIZE, || Why::TooLarge)?;
    Ok(ty)
}
