//! Functions. Each is declared for its first call, with parameters that suit the caller's variables.

use std::rc::Rc;

use super::call::Called;
use super::generalize::Generalizer;
use super::pattern::{Slot, can_be_matched};
use super::written::{generics, region_names};
use crate::generate::plan::Feature;
use crate::generate::state::{Body, Declared, Generator, Position, Site, TargetKind, Want};
use crate::generate::term;
use crate::generate::track::{Fault, Faults, Limit, Place, VarId};
use crate::generate::ty::{Form, Head, Region, Scheme, Sig, Ty};
use crate::syntax::*;

const MAX_FUNCTIONS: usize = 3;
/// How many functions may wait for one that they call to be declared.
const MAX_CALLERS: usize = 2;
/// How often, in percent, an `impl Trait` hides references that borrow from no parameter.
const HIDES_STATIC: usize = 35;

/// A function's index, and the type arguments of the call that it is declared for.
pub type Fresh = Option<(usize, Vec<Ty>)>;

impl Generator<'_> {
    pub fn start_body(&mut self, scheme: &Scheme, outlives: &[(Region, Region)], names: Vec<Prov>) -> Body {
        let count = names.len();
        let mut outlivers: Vec<u64> = (0..count).map(|region| 1 << region).collect();
        for &(longer, shorter) in outlives.iter().cycle().take(outlives.len() * count) {
            outlivers[shorter.0] |= outlivers[longer.0];
        }
        let limits = (0..count).map(|region| Limit::named(Region(region))).collect();
        let mut body = Body {
            region_names: names,
            outlivers,
            limits,
            type_params: scheme.types.clone(),
            ..Body::default()
        };
        (1..count).for_each(|region| body.add_loans(Region(region), 1 << region));
        std::mem::replace(&mut self.body, body)
    }

    /// Builds the body of another function, and then goes back to this one.
    pub fn in_function(
        &mut self,
        scheme: &Scheme,
        outlives: &[(Region, Region)],
        names: Vec<Prov>,
        result: &Want,
        build: impl FnOnce(&mut Self, &Want) -> Option<Block>,
    ) -> Option<Block> {
        let caller = self.start_body(scheme, outlives, names);
        let at = Position { callers: self.at.callers + 1, ..Position::default() };
        let built = self.from(at, |this| this.with_target(TargetKind::Body, result, build));
        let body = built.map(|(body, _)| self.finish_body(body));
        self.body = caller;
        body
    }

    /// Declares what a parameter or the item of a `for` binds. The regions of `ty` become its own.
    pub fn parameter(&mut self, ty: Ty) -> Option<Pattern> {
        if can_be_matched(&ty) && !ty.args().is_empty() && self.sometimes(Feature::Patterns, 25) {
            let place = self.temporary(ty, true);
            let (pattern, effects) = self.deep_pattern(&Slot::new(&place, false))?;
            return self.bind(&effects).map(|()| pattern);
        }
        let (name, is_mutable) = (self.body.new_name(), self.draw_mutability());
        self.declare(Some(name.clone()), ty, is_mutable);
        Some(term::variable(name, is_mutable))
    }

    pub fn has_room_for_function(&self) -> Option<()> {
        (self.items.functions.len() < MAX_FUNCTIONS && self.at.callers < MAX_CALLERS).then_some(())
    }

    /// Declares a function whose result has this shape, or any.
    pub fn declare_function(&mut self, result: Option<&Ty>) -> Fresh {
        let (mut sig, actuals) = self.draw_signature(result, 18)?;
        if self.sometimes(Feature::Closures, 35) {
            sig.params.push(self.new_bound()?);
        }
        Some((self.define(sig, None)?, actuals))
    }

    /// `abstraction` is how often, in percent, a part of a type becomes a type parameter.
    pub fn draw_signature(&mut self, result: Option<&Ty>, abstraction: usize) -> Option<(Sig, Vec<Ty>)> {
        self.has_room_for_function()?;
        self.spent.statements += 1;
        let mut general = Generalizer::new(35, abstraction);
        let result = if let Some(result) = result { Some(general.generalize(self, result)?) } else { None };
        let mut params = Vec::new();
        result.iter().for_each(|result| self.supply(result, &mut params));
        for _ in 0..self.dice.among([(0, 8 * params.len() as u32 + 1), (1, 8), (2, 10), (3, 2)])? {
            let layers = self.dice.between(1, 2);
            let ty = self.draw_type(layers)?;
            params.push(general.generalize(self, &ty)?);
        }
        let result = result.or_else(|| self.draw_result(&params))?;
        let Generalizer { mut scheme, actuals, .. } = general;
        self.draw_bounds(&mut scheme, &actuals);
        let mut sig = Sig { scheme, params, result };
        if self.dice.percent(if self.has(Feature::Pointers) { 45 } else { 15 }) {
            shorten_result(&mut sig);
        }
        if self.sometimes(Feature::Lifetimes, 35) {
            imply_bounds(&mut sig);
        }
        Some((sig, actuals))
    }

    /// Adds parameters for the parts of a result that a body cannot make from nothing.
    fn supply(&mut self, result: &Ty, params: &mut Vec<Ty>) {
        match result.head {
            Head::Tuple | Head::Box | Head::Option => {
                result.args().iter().for_each(|part| self.supply(part, params))
            }
            _ if result.has_regions() || result.is_generic() => params.push(result.clone()),
            _ => {}
        }
    }

    /// Nothing, a number, or what can be reached from the parameters.
    fn draw_result(&mut self, params: &[Ty]) -> Option<Ty> {
        let mut places = Vec::new();
        params.iter().for_each(|param| self.list_places(Place::root(VarId(0), param.clone()), &mut places));
        let mut results = Vec::new();
        for place in &places {
            if let Some(&region) = place.support().last() {
                let own = if place.is_behind_shared() { Ownership::Shared } else { self.draw_ownership() };
                results.push(place.ty.clone().behind(region, own));
            }
            if self.is_copy_given(&place.ty, &|_| false) && place.ty.has_regions() || place.path.is_empty() {
                results.push(place.ty.clone());
            }
        }
        let reached = if results.is_empty() { 0 } else { 60 };
        let (pair, option) =
            (self.given(Feature::Tuples, reached / 6), self.given(Feature::Enums, reached / 4));
        Some(match self.dice.weighted(&[25, 12, reached, pair, option])? {
            0 => Ty::UNIT,
            1 => Ty::U32,
            2 => self.dice.one_of(&results)?,
            3 => Ty::new(Head::Tuple, [], [self.dice.one_of(&results)?, self.dice.one_of(&results)?]),
            _ => self.dice.one_of(&results)?.wrap(Head::Option),
        })
    }

    fn draw_bounds(&mut self, scheme: &mut Scheme, actuals: &[Ty]) {
        if scheme.regions > 1 && self.dice.percent(35) {
            let [longer, shorter] = [(); 2].map(|()| Region(self.dice.between(1, scheme.regions)));
            scheme.outlives.extend((longer != shorter).then_some((longer, shorter)));
        }
        for (demands, actual) in scheme.types.iter_mut().zip(actuals) {
            demands.copy = self.is_copy(actual) && self.sometimes(Feature::Bindings, 30);
            if demands.outlives.is_none() && self.sometimes(Feature::Lifetimes, 30) {
                demands.outlives = Some(Region(self.dice.below(scheme.regions + 1)));
            }
        }
    }

    /// Names the regions of a signature, leaving out some that Rust's rules of elision allow.
    fn name_regions_of(&mut self, sig: &Sig) -> Vec<Prov> {
        let mut names = region_names(&sig.scheme, 'a');
        let inputs: Vec<Region> = sig.params.iter().flat_map(Ty::all_regions).collect();
        let outputs = sig.result.all_regions();
        for (index, name) in names.iter_mut().enumerate().skip(1) {
            let region = Region(index);
            let is_bounded =
                sig.scheme.outlives.iter().any(|&(longer, shorter)| region == longer || region == shorter)
                    || sig.scheme.types.iter().any(|demands| demands.outlives == Some(region));
            let is_alone =
                inputs.iter().filter(|&&input| input == region).count() == 1 && !outputs.contains(&region);
            if !is_bounded && (is_alone || inputs == [region]) && self.sometimes(Feature::Bindings, 60) {
                *name = Prov::Elided;
            }
        }
        names
    }

    /// The struct or enum that a function with this signature can be a method of.
    fn owner(&self, sig: &Sig) -> Option<Name> {
        let first = sig.params.first()?;
        let receiver = if let Head::Ref(_) = first.head { first.inner() } else { first };
        let Head::Adt(adt) = receiver.head else { return None };
        (*receiver == Ty::leaf(receiver.head)).then(|| self.items.adts[adt].name.clone())
    }

    /// Writes a function's body. With `opaque`, its result is hidden behind an `impl Trait`.
    pub fn define(&mut self, mut sig: Sig, opaque: Option<Vec<Bound>>) -> Option<usize> {
        let names =
            if opaque.is_some() { region_names(&sig.scheme, 'a') } else { self.name_regions_of(&sig) };
        let owner = self.owner(&sig).filter(|_| self.sometimes(Feature::Library, 80));
        let mut params = Vec::new();
        let result =
            Want::new(sig.result.clone(), if opaque.is_some() { Site::Open } else { Site::Coercion });
        let body =
            self.in_function(&sig.scheme, &sig.outlives(), names.clone(), &result, |this, result| {
                for (index, ty) in sig.params.iter().enumerate() {
                    params.push(if index == 0 && owner.is_some() {
                        this.receiver(ty)
                    } else {
                        this.declared_param(ty)?
                    });
                }
                let statements =
                    this.dice.among([(0, 5), (1, 8), (2, 5), (3, 2)])?.max(usize::from(result.ty.is_unit()));
                this.block(result, statements)
            })?;
        let index = self.items.functions.len();
        let mut term = term::function(format!("f{index}"), params, body);
        term.generics = generics(&sig.scheme, &names);
        term.generics.types.extend(sig.params.iter().filter_map(|param| self.written_bound(param)));
        term.result = self.written_with(&sig.result, &names);
        if self.sometimes(Feature::Optimiser, 75) {
            term.inline = self.dice.among([(Inline::Never, 6), (Inline::Always, 2), (Inline::Hint, 1)]);
        }
        if let Some(bounds) = opaque {
            sig.result = self.hide(&sig, index, bounds.contains(&Bound::Trait(Trait::Debug)));
            term.result = Type::Opaque(bounds);
        }
        self.items.functions.push(Declared { sig: Rc::new(sig), term, owner });
        Some(index)
    }

    fn receiver(&mut self, ty: &Ty) -> Param {
        let (name, this) = (Name::from("self"), Type::named("Self", Vec::new()));
        self.declare(Some(name.clone()), ty.clone(), false);
        let ty = if let Type::Ref(prov, own, _) = self.written(ty) {
            Type::Ref(prov, own, Box::new(this))
        } else {
            this
        };
        Param { pattern: term::variable(name, false), ty }
    }

    fn declared_param(&mut self, ty: &Ty) -> Option<Param> {
        let written =
            self.written_bound(ty).map_or_else(|| self.written(ty), |it| Type::named(it.name, Vec::new()));
        Some(Param { pattern: self.parameter(ty.clone())?, ty: written })
    }

    /// `F: FnMut(…)`, if that is what the type is.
    fn written_bound(&self, ty: &Ty) -> Option<TypeParam> {
        let Head::Callable(index) = ty.head else { return None };
        let callable = &self.items.callables[index];
        let bound = || Bound::Call(callable.kind, self.written_signature(&callable.sig, &[Prov::Static]));
        matches!(callable.form, Form::Bound).then(|| TypeParam { name: "F".into(), bounds: vec![bound()] })
    }

    /// The type that callers see. It holds what the hidden type may: by edition, the regions named or all.
    fn hide(&self, sig: &Sig, function: usize, printable: bool) -> Ty {
        let all = (1..=sig.scheme.regions).map(Region).collect();
        let regions = if self.edition >= Edition::E2024 { all } else { sig.result.all_regions() };
        let types = (0..sig.scheme.types.len()).map(|index| Ty::leaf(Head::Param(index)));
        Ty::new(Head::Opaque { function, printable }, regions, types)
    }
}

/// Gives a returned reference a region of its own, which its old one outlives.
fn shorten_result(sig: &mut Sig) {
    if let (Head::Ref(own), &[longer]) = (sig.result.head, sig.result.regions())
        && longer != Region::STATIC
    {
        sig.scheme.regions += 1;
        let shorter = Region(sig.scheme.regions);
        sig.scheme.outlives.push((longer, shorter));
        sig.result = sig.result.inner().clone().behind(shorter, own);
    }
}

/// Trades each written bound between regions for a parameter whose type implies it.
pub fn imply_bounds(sig: &mut Sig) {
    for (longer, shorter) in sig.scheme.outlives.drain(..) {
        sig.params.push(Ty::U32.behind(longer, Ownership::Shared).behind(shorter, Ownership::Shared));
    }
}

/// A call of a new function that returns `impl Trait`.
pub fn opaque_call(generator: &mut Generator) -> Called {
    let (mut sig, actuals) = generator.draw_signature(None, 8)?;
    if !sig.result.is_generic() && generator.dice.percent(HIDES_STATIC) {
        let hidden = if sig.result.has_regions() {
            sig.result
        } else {
            Ty::U32.behind(Region::STATIC, Ownership::Shared)
        };
        sig.result = hidden.map_regions(&mut |_| Region::STATIC);
    }
    let mut captured = sig.result.all_regions();
    captured.retain(|region| *region != Region::STATIC);
    captured.dedup();
    if sig.result.is_unit() || captured.len() > usize::from(!sig.result.is_generic()) {
        return None;
    }
    let hides_debug =
        |ty: &Ty| matches!(ty.head, Head::Adt(_) | Head::Param(_) | Head::Callable(_) | Head::Cell);
    let main = if sig.result.contains(&hides_debug) || generator.dice.percent(25) {
        Trait::Sized
    } else {
        Trait::Debug
    };
    // Before edition 2024, a region that the hidden type holds must be named.
    if !captured.is_empty()
        && generator.edition < Edition::E2024
        && generator.risk(Faults::One(Fault::Unbounded)).is_some()
    {
        captured.clear();
    }
    let names = region_names(&sig.scheme, 'a');
    let outlives = captured.iter().map(|region| Bound::Outlives(names[region.0].clone()));
    let index = generator.define(sig, Some(std::iter::once(Bound::Trait(main)).chain(outlives).collect()))?;
    generator.call_declared(index, &actuals, None)
}
