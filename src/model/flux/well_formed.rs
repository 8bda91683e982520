//! `Δ ⊢wf τ`: a signature refines its function's Rust signature, and its refinements are well sorted.

use rustc_hash::FxHashMap;

use super::context::{Judged, refuse, unsupported};
use super::logic::Sort;
use super::signature::declared;
use crate::elaborate::library::Lang;
use crate::elaborate::{FnDef, Sig, Ty, TyKind, Typed};
use crate::syntax::*;

/// The function's signature with no `_` left, and with an `ensures` for each strong parameter.
pub fn signature(program: &Typed, def: &FnDef) -> Judged<RefinedSig> {
    if def.owner.is_some() {
        return unsupported(def.node, "a method");
    }
    if !def.generics.types.is_empty() {
        return unsupported(def.node, "a function with type parameters");
    }
    let scope = Scope { program, def, sorts: FxHashMap::default() };
    scope.function(def.refined.as_ref().unwrap_or(&unrefined(&def.sig)), &def.sig)
}

fn unrefined(sig: &Sig) -> RefinedSig {
    let params = vec![(None, Refined::Infer); sig.params.len()];
    RefinedSig { params, result: Refined::Infer, requires: None, ensures: Vec::new() }
}

fn sort_of(base: &RefinedBase) -> Sort {
    if *base == RefinedBase::Bool { Sort::Bool } else { Sort::Int }
}

/// Which forms a type may take where it stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    Elsewhere,
    /// Behind a parameter's references, where `@n` may stand.
    Referent,
    /// A whole parameter, which may also be `&strg`.
    Parameter,
}

#[derive(Clone)]
struct Scope<'p> {
    program: &'p Typed,
    def: &'p FnDef,
    sorts: FxHashMap<Name, Sort>,
}

impl Scope<'_> {
    fn refuse<T>(&self, rule: &'static str, message: String) -> Judged<T> {
        refuse(rule, self.def.node, format!("in the signature of `{}`, {message}", self.def.name))
    }

    /// WF-Fun. A function type inside a signature does not see the variables of that signature.
    fn function(&self, sig: &RefinedSig, plain: &Sig) -> Judged<RefinedSig> {
        if sig.params.len() != plain.params.len() {
            let (written, wanted) = (sig.params.len(), plain.params.len());
            return self.refuse("WF-Fun", format!("there are {written} parameters, and Rust's has {wanted}"));
        }
        let mut scope = Scope { sorts: FxHashMap::default(), ..*self };
        let (mut params, mut ensures, mut names) = (Vec::new(), Vec::new(), Vec::new());
        for (number, (name, ty)) in sig.params.iter().enumerate() {
            // A parameter whose type is `_` declares nothing.
            let name = name.clone().filter(|_| *ty.bare() != Refined::Infer);
            let (name, ty) = with_location(number, &name, ty.clone(), sig);
            match declared(name.as_ref(), &ty) {
                Some((base, variables)) => {
                    scope.sorts.extend(variables.iter().map(|&variable| (variable.clone(), sort_of(base))));
                    names.extend(
                        variables.into_iter().chain(name.as_ref().filter(|_| is_strong(&ty))).cloned(),
                    );
                }
                None => names.extend(name.clone().filter(|_| is_strong(&ty))),
            }
            params.push((name, ty));
        }
        if let Some(twice) = itertools::Itertools::duplicates(names.iter()).next() {
            return self.refuse("WF-Bind", format!("`{twice}` is declared twice"));
        }
        let mut unused: Vec<&(Name, Refined)> = sig.ensures.iter().collect();
        for ((name, ty), plain) in params.iter_mut().zip(&plain.params) {
            *ty = scope.ty(ty, plain, Position::Parameter)?;
            if let (Some(name), true, TyKind::Ref(_, _, referent)) = (name, is_strong(ty), plain.kind()) {
                let written =
                    unused.iter().position(|(other, _)| other == name).map(|at| &unused.remove(at).1);
                let after = scope.ty(written.unwrap_or(&Refined::Infer), referent, Position::Elsewhere)?;
                ensures.push((name.clone(), after));
            }
        }
        if let Some((name, _)) = unused.first() {
            return self
                .refuse("WF-Fun", format!("`ensures` names `{name}` twice, or it is no strong parameter"));
        }
        sig.requires.iter().try_for_each(|condition| scope.expect("WF-Fun", condition, Sort::Bool))?;
        let result = scope.ty(&sig.result, &plain.result, Position::Elsewhere)?;
        Ok(RefinedSig { params, result, requires: sig.requires.clone(), ensures })
    }

    /// A Rust type with no refinement.
    fn plain(&self, ty: &Ty) -> Judged<Refined> {
        let base = |base| Refined::Base(base, Refinement::None);
        Ok(match ty.kind() {
            _ if ty.is_unit() => Refined::Unit,
            TyKind::Bool => base(RefinedBase::Bool),
            TyKind::Int(int) if *int != IntType::U128 => base(RefinedBase::Int(*int)),
            TyKind::Adt(id, args) if *id == Lang::Vec.adt() => {
                base(RefinedBase::Vec(Box::new(self.plain(&args.types[0])?)))
            }
            TyKind::Ref(_, own, referent) => Refined::Ref(*own, Box::new(self.plain(referent)?)),
            TyKind::FnPointer(sig) => Refined::Fn(Box::new(self.function(&unrefined(sig), sig)?)),
            _ => return unsupported(self.def.node, format!("the type `{}`", self.describe(ty))),
        })
    }

    fn describe(&self, ty: &Ty) -> String {
        self.program.describe(&self.def.generics, ty)
    }

    fn ty(&self, ty: &Refined, plain: &Ty, position: Position) -> Judged<Refined> {
        let behind = |ty, plain| self.ty(ty, plain, position.min(Position::Referent)).map(Box::new);
        Ok(match (ty, plain.kind()) {
            (Refined::Infer, _) => self.plain(plain)?,
            // WF-Mem.
            (Refined::Unit, _) if plain.is_unit() => Refined::Unit,
            (Refined::Such(inner, condition), _) => {
                self.expect("WF-Ex", condition, Sort::Bool)?;
                Refined::Such(Box::new(self.ty(inner, plain, position)?), condition.clone())
            }
            (Refined::Base(RefinedBase::Vec(element), refinement), TyKind::Adt(id, args))
                if *id == Lang::Vec.adt() =>
            {
                let element = self.ty(element, &args.types[0], Position::Elsewhere)?;
                self.refinement(RefinedBase::Vec(Box::new(element)), refinement, position)?
            }
            (Refined::Base(base, refinement), _)
                if self.plain(plain)? == Refined::Base(base.clone(), Refinement::None) =>
            {
                self.refinement(base.clone(), refinement, position)?
            }
            // WF-Ref.
            (Refined::Ref(own, referent), TyKind::Ref(_, plain_own, plain)) if own == plain_own => {
                Refined::Ref(*own, behind(referent, plain)?)
            }
            (Refined::Strong(_), _) if position != Position::Parameter => {
                return self.refuse("WF-Ptr", format!("`{ty}` is no parameter, so it has no location"));
            }
            (Refined::Strong(referent), TyKind::Ref(_, Ownership::Unique, plain)) => {
                Refined::Strong(behind(referent, plain)?)
            }
            (Refined::Fn(sig), TyKind::FnPointer(plain)) => Refined::Fn(Box::new(self.function(sig, plain)?)),
            _ => return self.refuse("WF-Fun", format!("`{ty}` does not refine `{}`", self.describe(plain))),
        })
    }

    /// WF-Idx and WF-Ex.
    fn refinement(&self, base: RefinedBase, refinement: &Refinement, position: Position) -> Judged<Refined> {
        match refinement {
            Refinement::Bind(name) if position == Position::Elsewhere => {
                return self.refuse("WF-Idx", format!("`@{name}` is not the index of a parameter"));
            }
            Refinement::None | Refinement::Bind(_) => {}
            Refinement::Index(index) => self.expect("WF-Idx", index, sort_of(&base))?,
            Refinement::Exists(name, condition) => {
                let mut inner = self.clone();
                inner.sorts.insert(name.clone(), sort_of(&base));
                inner.expect("WF-Ex", condition, Sort::Bool)?;
            }
        }
        Ok(Refined::Base(base, refinement.clone()))
    }

    fn expect(&self, rule: &'static str, term: &Logic, wanted: Sort) -> Judged<()> {
        if self.sort(rule, term)? == wanted {
            return Ok(());
        }
        self.refuse(
            rule,
            format!("`{term}` is not {}", if wanted == Sort::Int { "an integer" } else { "a boolean" }),
        )
    }

    /// `Δ ⊢ r : σ`.
    fn sort(&self, rule: &'static str, term: &Logic) -> Judged<Sort> {
        let both =
            |left, right, sort| self.expect(rule, left, sort).and_then(|()| self.expect(rule, right, sort));
        match term {
            Logic::Bool(_) => Ok(Sort::Bool),
            Logic::Int(_) => Ok(Sort::Int),
            Logic::Var(name) => match self.sorts.get(name) {
                Some(sort) => Ok(*sort),
                None => self.refuse(rule, format!("`{name}` is not declared")),
            },
            Logic::Unary(op, operand) => {
                let sort = if *op == UnaryOp::Not { Sort::Bool } else { Sort::Int };
                self.expect(rule, operand, sort).map(|()| sort)
            }
            Logic::Binary(BinaryOp::Eq | BinaryOp::Ne, left, right) => {
                self.expect(rule, right, self.sort(rule, left)?).map(|()| Sort::Bool)
            }
            Logic::Binary(op, left, right) => {
                both(left, right, Sort::Int).map(|()| if op.is_comparison() { Sort::Bool } else { Sort::Int })
            }
            Logic::Lazy(_, left, right) => both(left, right, Sort::Bool).map(|()| Sort::Bool),
        }
    }
}

fn is_strong(ty: &Refined) -> bool {
    matches!(ty.bare(), Refined::Strong(_))
}

/// A `&mut` parameter that `ensures` names is strong, as in Flux. A strong one without a name is given one.
fn with_location(
    number: usize,
    name: &Option<Name>,
    ty: Refined,
    sig: &RefinedSig,
) -> (Option<Name>, Refined) {
    let is_ensured = sig.ensures.iter().any(|(other, _)| Some(other) == name.as_ref());
    match ty {
        Refined::Ref(Ownership::Unique, referent) if is_ensured => (name.clone(), Refined::Strong(referent)),
        ty if is_strong(&ty) && name.as_ref().is_none_or(|name| name == "_") => {
            (Some(format!("argument#{}", number + 1).into()), ty)
        }
        ty => (name.clone(), ty),
    }
}
