//! Function types: T-Fun from the inside, and T-Call from the outside.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::context::{Checker, Demand, Judged, refuse};
use super::logic;
use super::pointer::{Place, strong};
use super::types::{Base, Loc, Predicate, Target, Type};
use crate::syntax::{Logic, Name, Ownership, Refined, RefinedBase, RefinedSig, Refinement, Site};

/// A signature with its variables given.
pub struct Frame {
    sig: Rc<RefinedSig>,
    theta: Theta,
}

/// θ: the index that each refinement variable stands for, and the location of each strong parameter.
#[derive(Default)]
struct Theta {
    indices: FxHashMap<Name, Logic>,
    locations: FxHashMap<Name, Loc>,
}

impl Theta {
    fn logic(&self, term: &Logic, subject: Option<&Name>) -> Logic {
        logic::substitute(term, &|name| match subject {
            Some(subject) if subject == name => Some(Logic::Var(Predicate::SUBJECT)),
            _ => self.indices.get(name).cloned(),
        })
    }

    fn base(&self, base: &RefinedBase, conditions: &mut Vec<Logic>) -> Base {
        match base {
            RefinedBase::Int(int) => Base::Int(*int),
            RefinedBase::Bool => Base::Bool,
            RefinedBase::Vec(element) => Base::Vec(self.apply(element, conditions).into()),
        }
    }

    /// `θ · τ`, and the condition of each `{… | condition}` in it. For `&strg τ` this is what the location holds.
    fn apply(&self, ty: &Refined, conditions: &mut Vec<Logic>) -> Type {
        match ty {
            Refined::Infer | Refined::Unit => Type::Uninit,
            Refined::Base(base, refinement) => {
                let base = self.base(base, conditions);
                match refinement {
                    Refinement::None => Type::any(base),
                    Refinement::Bind(name) => {
                        Type::Indexed(base, self.logic(&Logic::Var(name.clone()), None))
                    }
                    Refinement::Index(index) => Type::Indexed(base, self.logic(index, None)),
                    Refinement::Exists(name, condition) => {
                        Type::Exists(base, Predicate::new(self.logic(condition, Some(name))))
                    }
                }
            }
            Refined::Ref(Ownership::Shared, referent) => {
                Type::Shared(self.apply(referent, conditions).into())
            }
            Refined::Ref(Ownership::Unique, referent) => {
                Type::Unique(vec![Target::Invariant(self.apply(referent, conditions))])
            }
            Refined::Strong(referent) => self.apply(referent, conditions),
            Refined::Such(inner, condition) => {
                conditions.push(self.logic(condition, None));
                self.apply(inner, conditions)
            }
            Refined::Fn(sig) => Type::Fn(Rc::new((**sig).clone())),
        }
    }
}

/// The variables that a parameter declares, both for the index of one base type: its `@n`, and its own name.
pub fn declared<'s>(name: Option<&'s Name>, ty: &'s Refined) -> Option<(&'s RefinedBase, Vec<&'s Name>)> {
    match ty.bare() {
        Refined::Base(base, Refinement::Bind(bound)) => Some((
            base,
            [bound].into_iter().chain(name.filter(|name| *name != bound && *name != "_")).collect(),
        )),
        Refined::Base(base, _) => Some((base, vec![name.filter(|name| *name != "_")?])),
        Refined::Ref(_, referent) | Refined::Strong(referent) => declared(None, referent),
        _ => None,
    }
}

impl Checker<'_> {
    /// `θ · τ` as something that is given.
    fn given(&mut self, theta: &Theta, ty: &Refined) -> Type {
        let mut conditions = Vec::new();
        let ty = theta.apply(ty, &mut conditions);
        conditions.into_iter().for_each(|condition| self.assume(condition));
        ty
    }

    /// `found ≤ θ · τ`.
    fn owed(&mut self, demand: &Demand, found: &Type, theta: &Theta, ty: &Refined) -> Judged<()> {
        let mut conditions = Vec::new();
        let wanted = theta.apply(ty, &mut conditions);
        conditions.into_iter().for_each(|condition| self.require("S-Ex", demand, condition));
        self.subtype(demand, found, &wanted)
    }

    /// The contexts in which T-Fun types a body, and the types of the parameters.
    pub fn enter(&mut self, sig: &Rc<RefinedSig>) -> Judged<(Frame, Vec<Type>)> {
        let mut theta = Theta::default();
        for (base, names) in sig.params.iter().filter_map(|(name, ty)| declared(name.as_ref(), ty)) {
            let index = self.fresh(names[0], &theta.base(base, &mut Vec::new()));
            theta.indices.extend(names.into_iter().map(|name| (name.clone(), index.clone())));
        }
        sig.requires.iter().for_each(|condition| self.assume(theta.logic(condition, None)));
        let mut params = Vec::new();
        for (name, ty) in &sig.params {
            let own_index = name.as_ref().and_then(|name| theta.indices.get(name)).cloned();
            params.push(match (self.given(&theta, ty), name, own_index) {
                (held, Some(name), _) if matches!(ty.bare(), Refined::Strong(_)) => {
                    let held = self.unpack(name, held)?;
                    let loc = self.allocate(name, held);
                    theta.locations.insert(name.clone(), loc);
                    Type::Unique(vec![Target::Location(loc, 0)])
                }
                (Type::Exists(base, predicate), _, Some(index)) => {
                    self.assume(predicate.of(&index));
                    Type::Indexed(base, index)
                }
                (Type::Indexed(base, written), _, Some(index)) => {
                    self.assume(logic::equal(index, written.clone()));
                    Type::Indexed(base, written)
                }
                (other, ..) => other,
            });
        }
        Ok((Frame { sig: sig.clone(), theta }, params))
    }

    /// The conclusion `τ ⊣ T_o` of T-Fun's premise, reached by T-Sub.
    pub fn leave(&mut self, demand: &Demand, Frame { sig, theta }: &Frame, result: &Type) -> Judged<()> {
        self.owed(demand, result, theta, &sig.result)?;
        // C-Sub for each location. The others go by C-Weak, and a map needs no C-Perm, C-Frame or C-Trans.
        sig.ensures.iter().try_for_each(|(name, ty)| {
            let demand = Demand { purpose: format!("`*{name}` on return").into(), ..demand.within("C-Sub") };
            self.owed(&demand, &self.held(theta.locations[name], 0), theta, ty)
        })
    }

    /// T-Call. The refinement arguments are read off the arguments' types.
    pub fn call(&mut self, demand: &Demand, sig: &RefinedSig, mut args: Vec<(Site, Type)>) -> Judged<Type> {
        let mut theta = Theta::default();
        for ((name, ty), (site, arg)) in sig.params.iter().zip(&mut args) {
            if let (Refined::Strong(_), Some(name)) = (ty.bare(), name) {
                let Some(loc) = (if let Type::Unique(targets) = arg { strong(targets) } else { None }) else {
                    return refuse(
                        "T-Call",
                        *site,
                        format!("`{name}` must be a strong pointer, and this is a `&mut`"),
                    );
                };
                theta.locations.insert(name.clone(), loc);
            }
            if let Some((_, names)) = declared(name.as_ref(), ty) {
                let index = self.index_behind(*site, arg)?;
                theta.indices.extend(names.into_iter().map(|name| (name.clone(), index.clone())));
            }
        }
        for (number, ((name, ty), (site, arg))) in sig.params.iter().zip(args).enumerate() {
            let purpose = format!("argument {} of {}", number + 1, demand.purpose).into();
            let demand = Demand { site, purpose, rule: demand.rule };
            match name.as_ref().and_then(|name| theta.locations.get(name)) {
                Some(&loc) => self.owed(&demand.within("C-Sub"), &self.held(loc, 0), &theta, ty)?,
                None => self.owed(&demand, &arg, &theta, ty)?,
            }
        }
        sig.requires
            .iter()
            .for_each(|condition| self.require("T-Call", demand, theta.logic(condition, None)));
        for (name, ty) in &sig.ensures {
            let held = self.given(&theta, ty);
            self.hold(theta.locations[name], 0, held);
        }
        Ok(self.given(&theta, &sig.result))
    }

    /// The index of the base type that `ty` is or points to. `ty` is unpacked on the way.
    pub fn index_behind(&mut self, site: Site, ty: &mut Type) -> Judged<Logic> {
        *ty = self.unpack("value", ty.clone())?;
        match ty {
            Type::Indexed(_, index) => Ok(index.clone()),
            Type::Shared(referent) => self.index_behind(site, Rc::make_mut(referent)),
            Type::Unique(targets) => {
                let mut referent = self.read(site, &Place::Unique(targets.clone()))?;
                self.index_behind(site, &mut referent)
            }
            _ => refuse("S-Mem", site, "this may be uninitialized"),
        }
    }
}
