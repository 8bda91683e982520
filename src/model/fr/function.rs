//! Section 6.3: functions. The paper gives lowering and lifting by example, and these are the least rules that
//! are sound and give each example its verdict.

use std::rc::Rc;

use itertools::Itertools;

use super::env::{Lifetime, Slot};
use super::refusal::{Judged, Premise, Why};
use super::types::{Place, SlotId, Ty};
use super::typing::{Checker, require};
use crate::syntax::featherweight::{Function, Region, Selector, Signature, Term};
use crate::syntax::{Name, Ownership};

/// A place of the caller's that the callee can borrow.
struct Offer<'s> {
    place: Place,
    signature: &'s Signature,
    /// For how long, and how.
    region: Region,
    own: Ownership,
}

impl<'p> Checker<'p> {
    /// T-Function.
    pub fn function(&mut self, function: &'p Function) -> Judged<()> {
        self.bounds = implied_bounds(function);
        let mut outside = Vec::new();
        let params =
            function.params.iter().map(|(_, ty)| self.lower(function, ty, &mut outside)).collect_vec();
        self.env.depth += 1;
        for ((var, _), ty) in function.params.iter().zip(params) {
            self.env.find(*var).map_or(Ok(()), |slot| Err(Why::Redeclared(slot)))?;
            self.env.declare(Some(*var), ty, function.id);
        }
        let result = self.rest_of_block(&function.body)?;
        self.env.require_shape(function.result.shape(), &result)?;
        self.conforms(function, &result, &function.result, false)?;
        // Writes through a borrow are weak, so these types have kept whatever the body put there.
        for (slot, signature) in outside {
            self.conforms(function, &self.env.slots[slot].ty, signature, false)?;
        }
        Ok(())
    }

    /// Lowering: each borrow gets an anonymous location of its own, which `outside` lists.
    fn lower(
        &mut self,
        function: &Function,
        ty: &'p Signature,
        outside: &mut Vec<(SlotId, &'p Signature)>,
    ) -> Ty {
        match ty {
            Signature::Int => Ty::Int,
            Signature::Bool => Ty::Bool,
            Signature::Borrow(region, own, referent) => {
                let (ty, lifetime) = (self.lower(function, referent, outside), Lifetime::Caller(*region));
                let slot = self.env.slots.push(Slot { var: None, ty, lifetime, declared: function.id });
                outside.push((slot, referent));
                Ty::borrow(*own, [Place::whole(slot)])
            }
            Signature::Box(content) => Ty::Box(Rc::new(self.lower(function, content, outside))),
            Signature::Tuple(elements) => {
                Ty::Tuple(elements.iter().map(|element| self.lower(function, element, outside)).collect())
            }
        }
    }

    /// Whether a type of the right shape has the declared lifetimes: `exactly` so, behind a mutable borrow.
    fn conforms(&self, function: &Function, ty: &Ty, declared: &Signature, exactly: bool) -> Premise<()> {
        for (region, own, referent, targets) in borrows(declared, ty) {
            for target in targets {
                let (actual, wanted) = (self.env.slots[target.slot].lifetime, Lifetime::Caller(region));
                let fits = self.outlives(actual, wanted) && (!exactly || self.outlives(wanted, actual));
                require(fits, || Why::NotAsDeclared(function.regions[region].clone()))?;
                self.conforms(
                    function,
                    &self.env.lval_type(target)?,
                    referent,
                    exactly || own == Ownership::Unique,
                )?;
            }
        }
        Ok(())
    }

    /// T-Invoke.
    pub fn invoke(&mut self, name: &Name, args: &[Term]) -> Judged<Ty> {
        let callee = self.functions.iter().find(|function| function.name == *name);
        let callee = callee.ok_or_else(|| Why::NoSuchFunction(name.clone()))?;
        require(args.len() == callee.params.len(), || Why::Arity(callee.params.len()))?;
        let shapes = callee.params.iter().map(|(_, ty)| ty.shape()).collect_vec();
        let types = self.carry(args, &shapes)?;
        let mut lifting = Lifting { callee, bounds: implied_bounds(callee), offers: Vec::new() };
        for ((shape, ty), (_, signature)) in shapes.into_iter().zip(&types).zip(&callee.params) {
            self.env.require_shape(shape, ty)?;
            for (region, own, referent, targets) in borrows(signature, ty) {
                for place in targets.iter().cloned() {
                    self.offer(Offer { place, signature: referent, region, own }, &mut lifting.offers)?;
                }
            }
        }
        self.side_effects(&lifting)?;
        Ok(lifting.lift(&callee.result, None)?)
    }

    /// Adds `offer` to `offers`, with all that can be reached from it.
    fn offer<'s>(&self, offer: Offer<'s>, offers: &mut Vec<Offer<'s>>) -> Premise<()> {
        let part = |selector, signature| Offer { place: offer.place.then(&[selector]), signature, ..offer };
        let parts = match offer.signature {
            Signature::Int | Signature::Bool => Vec::new(),
            Signature::Box(content) | Signature::Borrow(_, Ownership::Unique, content) => {
                vec![part(Selector::Deref, content)]
            }
            Signature::Tuple(elements) => elements
                .iter()
                .zip(0..)
                .map(|(element, index)| part(Selector::Field(index), element))
                .collect(),
            // An immutable borrow can be copied out, and then lasts as long as it says.
            Signature::Borrow(region, own @ Ownership::Shared, signature) => {
                let ty = self.env.lval_type(&offer.place)?;
                let targets =
                    borrows(offer.signature, &ty).into_iter().flat_map(|(.., targets)| targets.to_vec());
                targets.map(|place| Offer { place, signature, region: *region, own: *own }).collect()
            }
        };
        offers.push(offer);
        parts.into_iter().try_for_each(|part| self.offer(part, offers))
    }

    /// Each borrow that the callee can overwrite may afterwards refer to anything of its lifetime and shape.
    fn side_effects(&mut self, lifting: &Lifting<'_>) -> Premise<()> {
        for Offer { place, signature, own, .. } in &lifting.offers {
            let (Ownership::Unique, Signature::Borrow(region, ..)) = (own, signature) else { continue };
            let old = self.env.lval_type(place)?;
            let new = lifting.lift(signature, Some(place)).ok().and_then(|new| new.join(&old)).unwrap_or(old);
            // Behind a mutable borrow the lifetime is invariant, so it must be that of one of the targets.
            let lifetime = |target: &Place| self.env.slots[target.slot].lifetime;
            let is_least = |_, least: &Place| {
                new.find_loan(&|_, other| !self.outlives(lifetime(other), lifetime(least))).is_none()
            };
            require(new.find_loan(&is_least).is_some(), || {
                Why::Unbound(lifting.callee.regions[*region].clone())
            })?;
            self.write(place, &new, true)?;
        }
        Ok(())
    }
}

struct Lifting<'s> {
    callee: &'s Function,
    bounds: Vec<(Region, Region)>,
    offers: Vec<Offer<'s>>,
}

impl Lifting<'_> {
    /// The type of any value that the callee can make for `signature`, and store `into` a place or return.
    fn lift(&self, signature: &Signature, into: Option<&Place>) -> Premise<Ty> {
        Ok(match signature {
            Signature::Int => Ty::Int,
            Signature::Bool => Ty::Bool,
            Signature::Borrow(region, own, referent) => {
                let fits = |offer: &&Offer| {
                    (offer.region == *region || self.bounds.contains(&(offer.region, *region)))
                        && offer.own >= *own
                        && offer.signature.shape() == referent.shape()
                        && into.is_none_or(|into| !into.conflicts(&offer.place))
                };
                let targets = self.offers.iter().filter(fits).map(|offer| offer.place.clone()).collect_vec();
                require(!targets.is_empty(), || Why::Unbound(self.callee.regions[*region].clone()))?;
                Ty::borrow(*own, targets)
            }
            Signature::Box(content) => Ty::Box(Rc::new(self.lift(content, into)?)),
            Signature::Tuple(elements) => {
                Ty::Tuple(elements.iter().map(|element| self.lift(element, into)).try_collect()?)
            }
        })
    }
}

/// The outermost borrows of `signature`, each with its targets in `ty`, which has the same shape.
fn borrows<'s, 't>(
    signature: &'s Signature,
    ty: &'t Ty,
) -> Vec<(Region, Ownership, &'s Signature, &'t [Place])> {
    match (signature, ty) {
        (Signature::Borrow(region, own, referent), Ty::Borrow(_, targets)) => {
            vec![(*region, *own, referent, targets)]
        }
        (Signature::Box(signature), Ty::Box(ty)) => borrows(signature, ty),
        (Signature::Tuple(signatures), Ty::Tuple(types)) => {
            signatures.iter().zip(types).flat_map(|(signature, ty)| borrows(signature, ty)).collect()
        }
        _ => Vec::new(),
    }
}

/// In `&'a &'b T`, `'b` outlives `'a`.
fn implied_bounds(function: &Function) -> Vec<(Region, Region)> {
    fn collect(signature: &Signature, outer: &[Region], bounds: &mut Vec<(Region, Region)>) {
        match signature {
            Signature::Int | Signature::Bool => {}
            Signature::Borrow(region, _, referent) => {
                bounds.extend(outer.iter().map(|shorter| (*region, *shorter)));
                collect(referent, &[outer, &[*region]].concat(), bounds);
            }
            Signature::Box(content) => collect(content, outer, bounds),
            Signature::Tuple(elements) => elements.iter().for_each(|element| collect(element, outer, bounds)),
        }
    }
    let mut bounds = Vec::new();
    function.params.iter().for_each(|(_, signature)| collect(signature, &[], &mut bounds));
    bounds
}
