//! Function pointers: a function is coerced to any pointer type of its shape.

use std::rc::Rc;

use super::function::imply_bounds;
use super::written::region_names;
use crate::generate::state::{Generator, Site, Want};
use crate::generate::track::{Fault, Faults};
use crate::generate::ty::{Callable, Form, Head, Region, Scheme, Sig, Ty};
use crate::syntax::*;

pub fn is_coerced(_: &Generator, want: &Want) -> bool {
    matches!(want.ty.head, Head::Callable(_)) && want.site == Site::Coercion
}

pub fn function_name(generator: &mut Generator, want: &Want) -> Option<Expr> {
    let Head::Callable(callable) = want.ty.head else { return None };
    let Form::Pointer(_, function) = &generator.items.callables[callable].form else { return None };
    Some(Expr::name(function.clone()))
}

/// `let pointer: for<…> fn(…) -> … = function;`
pub fn declaration(generator: &mut Generator, _: &()) -> Option<Statement> {
    let (mut sig, _) = generator.draw_signature(None, 0).filter(|(_, actuals)| actuals.is_empty())?;
    // A pointer type within another would bind the same names.
    let is_pointer = |ty: &Ty| matches!(ty.head, Head::Callable(_));
    (!sig.params.iter().any(|param| param.contains(&is_pointer))).then_some(())?;
    // A region with a written bound is fixed when the function is named, and could not be bound by the pointer.
    imply_bounds(&mut sig);
    let index = generator.define(sig, None)?;
    let declared = &generator.items.functions[index];
    let (original, name) = (declared.sig.clone(), declared.term.name.clone());
    declared.owner.is_none().then_some(())?;
    let mut sig = specialize(generator, &original);
    let is_altered = generator.seeks(Fault::Unbounded) && sig.params.iter().any(Ty::has_regions);
    if is_altered {
        generator.risk(Faults::One(Fault::Unbounded))?;
        sig = alter(generator, &sig)?;
    }
    let mut written = generator.written_signature(&sig, &region_names(&sig.scheme, 'p'));
    let inferred = inferable(generator, &sig);
    if let Some(param) = inferred {
        written.params[param] = Type::Infer;
    }
    let written = Type::FnPointer(Box::new(written));
    let form = if inferred.is_some() || is_altered {
        Form::Inferred
    } else {
        Form::Pointer(written.clone(), name.clone())
    };
    generator.items.callables.push(Callable { sig: Rc::new(sig), kind: CallKind::Fn, form });
    let ty = Ty::leaf(Head::Callable(generator.items.callables.len() - 1));
    Some(generator.bind_value(ty, written, Some(Expr::name(name))))
}

fn map_regions(sig: &Sig, regions: usize, mut change: impl FnMut(Region) -> Region) -> Sig {
    let params = sig.params.iter().map(|param| param.map_regions(&mut change)).collect();
    Sig {
        scheme: Scheme { regions, ..Scheme::default() },
        params,
        result: sig.result.map_regions(&mut change),
    }
}

/// A less general signature: some regions become `'static`, and some become one.
fn specialize(generator: &mut Generator, sig: &Sig) -> Sig {
    let count = sig.scheme.regions;
    let statics = generator.dice.one_of(&[0, 0, 30, 100]).unwrap_or(0);
    let draw = |region| match generator.dice.percent(statics) {
        true => Region::STATIC,
        false if generator.dice.percent(20) => Region(1),
        false => Region(region),
    };
    let actual: Vec<Region> = (1..=count).map(draw).collect();
    map_regions(sig, count, |region| region.instantiate(&actual))
}

/// Changes one mention of a region, which the function may or may not allow.
fn alter(generator: &mut Generator, sig: &Sig) -> Option<Sig> {
    let mentions: usize = sig.params.iter().chain([&sig.result]).map(|ty| ty.all_regions().len()).sum();
    let (mut left, count) = (generator.dice.below(mentions) + 1, sig.scheme.regions + 1);
    let new = generator.dice.one_of(&[Region::STATIC, Region(1), Region(count), Region(count)])?;
    let altered = map_regions(sig, count, |old| {
        left = left.wrapping_sub(1);
        if left == 0 { new } else { old }
    });
    is_constrained(&altered, None).then_some(altered)
}

/// Whether each bound region of the result is in a parameter, not counting the one at `without`.
fn is_constrained(sig: &Sig, without: Option<usize>) -> bool {
    let params = sig.params.iter().enumerate().filter(|(index, _)| Some(*index) != without);
    let inputs: Vec<Region> = params.flat_map(|(_, param)| param.all_regions()).collect();
    sig.result.all_regions().iter().all(|region| *region == Region::STATIC || inputs.contains(region))
}

/// Sometimes a parameter to write as `_`.
fn inferable(generator: &mut Generator, sig: &Sig) -> Option<usize> {
    let param = generator.dice.below(sig.params.len());
    let own = sig.params.get(param)?.all_regions();
    let others = sig.params.iter().enumerate().filter(|(index, _)| *index != param);
    let is_apart =
        others.flat_map(|(_, ty)| ty.all_regions()).all(|it| it == Region::STATIC || !own.contains(&it));
    (is_apart && is_constrained(sig, Some(param)) && generator.dice.percent(30)).then_some(param)
}
