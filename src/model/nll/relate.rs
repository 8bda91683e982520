//! Subtyping. The plain types agree already, so all that it does is make regions outlive one another.

use std::ops::Range;

use super::outlives::{self, Subject};
use super::regions::RegionVar;
use super::typing::Typing;
use crate::elaborate::{Contents, Region, Sig, Ty, TyKind, Variance};
use crate::syntax::Site;

/// The regions of one `for<…>`, standing for any lifetimes at all while a subtype is checked against it.
pub struct Binder {
    pub placeholders: Range<usize>,
    /// What the supertype's own parameters imply, and so its callers prove.
    pub assumed: Vec<(Subject, RegionVar)>,
    /// What the subtype's parameters imply, and so its body relies on.
    pub needed: Vec<(Subject, RegionVar)>,
    pub site: Site,
}

impl Typing<'_> {
    pub fn subtype(&mut self, sub: &Ty, sup: &Ty) {
        self.relate(sub, sup, Variance::Covariant);
    }

    pub fn relate(&mut self, left: &Ty, right: &Ty, variance: Variance) {
        if !left.has(Contents::REGIONS) || variance == Variance::Bivariant {
            return;
        }
        match (left.kind(), right.kind()) {
            (TyKind::FnPointer(left), TyKind::FnPointer(right)) => self.relate_sigs(left, right, variance),
            (TyKind::Closure(left), TyKind::Closure(right)) => {
                // One closure has one signature, so its regions line up.
                let [left, right] = [left, right].map(|closure| {
                    let mut regions = Vec::new();
                    closure
                        .captures
                        .iter()
                        .chain(closure.sig.types())
                        .for_each(|ty| ty.for_each_region(&mut |r| regions.push(r)));
                    regions
                });
                left.into_iter().zip(right).for_each(|(a, b)| self.relate_regions(a, b, Variance::Invariant));
            }
            (a, b) => {
                let mut part = 0;
                let mut next = |this: &Self| {
                    part += 1;
                    variance.then(this.unit.typed.variance(left, part - 1))
                };
                for (&a, &b) in a.own_regions().iter().zip(b.own_regions()) {
                    self.relate_regions(a, b, next(self));
                }
                for (a, b) in a.children().zip(b.children()) {
                    self.relate(a, b, next(self));
                }
            }
        }
    }

    pub fn relate_regions(&mut self, left: Region, right: Region, variance: Variance) {
        let (left, right) = (RegionVar::of(left), RegionVar::of(right));
        if matches!(variance, Variance::Covariant | Variance::Invariant) {
            self.outlives.add(left, right, self.site);
        }
        if matches!(variance, Variance::Contravariant | Variance::Invariant) {
            self.outlives.add(right, left, self.site);
        }
    }

    fn relate_sigs(&mut self, left: &Sig, right: &Sig, variance: Variance) {
        match variance {
            Variance::Covariant => self.stands_in(left, right, variance),
            Variance::Contravariant => self.stands_in(right, left, Variance::Covariant),
            Variance::Invariant | Variance::Bivariant => {
                self.stands_in(left, right, variance);
                self.stands_in(right, left, variance);
            }
        }
    }

    /// Whichever lifetimes a caller picks for `wanted`, some choice for `offered` fits them.
    pub fn stands_in(&mut self, offered: &Sig, wanted: &Sig, variance: Variance) {
        let first = self.outlives.len();
        let wanted = wanted.open(&self.outlives.fresh_many(wanted.bound));
        let placeholders = first..self.outlives.len();
        let is_generic = offered.bound > 0;
        let offered = offered.open(&self.outlives.fresh_many(offered.bound));
        for (offered, wanted) in offered.params.iter().zip(&wanted.params) {
            self.relate(offered, wanted, variance.then(Variance::Contravariant));
        }
        self.relate(&offered.result, &wanted.result, variance);
        if is_generic || !placeholders.is_empty() {
            let [assumed, needed] = [&wanted, &offered].map(|sig| {
                let mut bounds = Vec::new();
                sig.types().for_each(|ty| {
                    outlives::well_formed(self.unit.typed, ty, &mut |a, b| bounds.push((a, b)))
                });
                bounds
            });
            let needed = if is_generic { needed } else { Vec::new() };
            self.binders.push(Binder { placeholders, assumed, needed, site: self.site });
        }
    }
}
