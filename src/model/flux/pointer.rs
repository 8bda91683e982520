//! Reading, writing and borrowing through pointers.

use super::context::{Checker, Demand, Judged, Stop, refuse, union};
use super::types::{Loc, Target, Type};
use crate::syntax::Site;

/// What a place expression stands for.
pub enum Place {
    Unique(Vec<Target>),
    /// Behind a shared reference, where only the type of the contents matters.
    Shared(Type),
}

/// η, if the targets are those of a strong pointer `ptr(η)`.
pub fn strong(targets: &[Target]) -> Option<Loc> {
    if let [Target::Location(loc, 0)] = targets { Some(*loc) } else { None }
}

impl Target {
    /// An element of the vector that this holds.
    pub fn element(&self) -> Target {
        match self {
            Target::Location(loc, depth) => Target::Location(*loc, depth + 1),
            Target::Invariant(vector) => Target::Invariant(vector.element().cloned().unwrap_or(Type::Uninit)),
        }
    }
}

impl Checker<'_> {
    /// `T(η)`, or the type of its elements.
    pub fn held(&self, loc: Loc, depth: usize) -> Type {
        let whole = self.state.locations.get(&loc);
        (0..depth).fold(whole, |ty, _| ty?.element()).cloned().unwrap_or(Type::Uninit)
    }

    /// `T[η ↦ τ]`.
    pub fn hold(&mut self, loc: Loc, depth: usize, ty: Type) {
        if let Some(part) = self.state.locations.get_mut(&loc).and_then(|whole| whole.part_mut(depth)) {
            *part = ty;
        }
    }

    /// T-Deref-Strg and T-Deref.
    ///
    /// A location is unpacked when it is read and no sooner. Until then a `&mut` to it may be live and may change it,
    /// and the read is what ends that reference.
    pub fn read(&mut self, site: Site, place: &Place) -> Judged<Type> {
        let targets = match place {
            Place::Shared(ty) => return self.unpack("value", ty.clone()),
            Place::Unique(targets) => targets,
        };
        if let Some(loc) = strong(targets) {
            let ty = self.unpack(&self.hints[loc].clone(), self.held(loc, 0))?;
            self.hold(loc, 0, ty.clone());
            return Ok(ty);
        }
        let either = targets.iter().try_fold(Type::Empty, |either, target| match target {
            Target::Location(loc, depth) => union(site, &either, &self.held(*loc, *depth)),
            Target::Invariant(ty) => union(site, &either, ty),
        });
        self.unpack("value", either?)
    }

    /// T-Ass-Strg replaces the type of a location. T-Ass keeps the type behind a `&mut`.
    pub fn write(&mut self, demand: &Demand, place: &Place, value: Type) -> Judged<()> {
        let Place::Unique(targets) = place else {
            return refuse("T-Ass", demand.site, "this writes through a shared reference");
        };
        if let Some(loc) = strong(targets) {
            self.hold(loc, 0, value);
            return Ok(());
        }
        targets.iter().try_for_each(|target| match target {
            Target::Location(loc, depth) => {
                self.hold(*loc, *depth, union(demand.site, &self.held(*loc, *depth), &value)?);
                Ok::<(), Stop>(())
            }
            Target::Invariant(ty) => self.subtype(&demand.within("T-Ass"), &value, ty),
        })
    }

    /// Makes a `&mut wanted` of a pointer: by T-BsMut for a location, which has the type `wanted` from then on, and
    /// by S-Mut for what is a `&mut` already.
    pub fn lend(&mut self, demand: &Demand, targets: &[Target], wanted: &Type) -> Judged<()> {
        targets.iter().try_for_each(|target| match target {
            Target::Location(loc, depth) => {
                self.subtype(&demand.within("T-BsMut"), &self.held(*loc, *depth), wanted)?;
                self.hold(*loc, *depth, wanted.clone());
                Ok(())
            }
            Target::Invariant(ty) => {
                self.subtype(&demand.within("S-Mut"), ty, wanted)?;
                self.subtype(&demand.within("S-Mut"), wanted, ty)
            }
        })
    }
}
