//! Resolves a program's structs, enums and function signatures, before any body is looked at.

use std::rc::Rc;

use itertools::Itertools;

use super::library::{Intrinsic, Lang};
use super::resolve::{Context, Elision, Resolver, only_region};
use super::{
    AdtDef, AdtId, Args, Bound, Code, Contents, FnDef, FnId, Fold, Generics, Owner, Problems, Region,
    RegionParam, Sig, Ty, TyKind, TypeParam, Typed, Variance, VariantDef, limits, variance,
};
use crate::syntax::{self, Edition, Function, Name, NodeId, PatternKind, Program, Trait, Type};

/// Adds the items of `program`, and returns the functions whose bodies are still to be inferred.
pub fn items<'p>(
    typed: &mut Typed,
    program: &'p Program,
    problems: &mut Problems,
) -> Vec<(FnId, &'p Function)> {
    let in_library = typed.adts.is_empty();
    let first = typed.adts.next_idx();
    let ids = || (0..program.adts.len()).map(|offset| first + offset);
    for adt in &program.adts {
        let lang = Lang::ALL.get(typed.adts.len()).copied();
        typed.adts.push(Rc::new(declare_adt(adt, lang)));
    }
    for (id, adt) in ids().zip(&program.adts) {
        define_adt(typed, id, adt, problems);
    }
    for id in ids() {
        let ty = Ty::new(TyKind::Adt(id, typed.adts[id].generics.identity()));
        if let Err(refusal) = limits::check_type(typed, &ty, typed.adts[id].node) {
            problems.unsupported = Some(refusal);
            return Vec::new();
        }
    }
    for id in ids() {
        check_adt(typed, id, problems);
    }
    variance::infer(typed, &ids().collect_vec());
    for adt in ids().map(|id| &typed.adts[id]).filter(|adt| adt.variances.contains(&Variance::Bivariant)) {
        problems.error(adt.node, format!("a parameter of `{}` is never used", adt.name));
    }

    let methods = program.impls.iter().flat_map(|item| item.functions.iter().map(move |f| (Some(item), f)));
    let mut pending = Vec::new();
    for (owner, function) in methods.chain(program.functions.iter().map(|function| (None, function))) {
        let def = declare_function(typed, owner, function, in_library, problems);
        if let Code::Pending = def.code {
            pending.push((typed.functions.next_idx(), function));
        }
        let id = typed.functions.push(Rc::new(def));
        if owner.is_some_and(|item| item.is_drop) {
            add_destructor(typed, id, problems);
        }
    }
    let adts = program.adts.iter().map(|adt| (&adt.name, adt.id));
    let functions = program.functions.iter().map(|function| (&function.name, function.id));
    for (name, node) in adts.duplicates_by(|item| item.0).chain(functions.duplicates_by(|item| item.0)) {
        problems.error(node, format!("`{name}` is defined more than once"));
    }
    pending
}

/// An item's signature, while it is being resolved.
struct Item<'a> {
    generics: Generics,
    problems: &'a mut Problems,
    position: Position,
    opaque_bounds: Option<Vec<Bound>>,
}

/// What `impl Trait` means here.
#[derive(Clone, Copy)]
enum Position {
    Other,
    Parameter,
    Result(FnId),
}

impl Context for Item<'_> {
    fn generics(&self) -> &Generics {
        &self.generics
    }

    fn problems(&mut self) -> &mut Problems {
        self.problems
    }

    fn fresh_region(&mut self, param: RegionParam) -> Region {
        self.generics.regions.push(param);
        Region::Param(self.generics.regions.len() as u32 - 1)
    }

    fn local_prov(&mut self, _name: &Name) -> Option<Region> {
        None
    }

    fn hole(&mut self) -> Option<Ty> {
        None
    }

    fn opaque(&mut self, bounds: Vec<Bound>) -> Option<Ty> {
        match self.position {
            Position::Parameter => {
                self.generics.types.push(TypeParam { name: TypeParam::ANONYMOUS.into(), bounds });
                Some(Ty::new(TyKind::Param(self.generics.types.len() as u32 - 1)))
            }
            Position::Result(id) if self.opaque_bounds.is_none() => {
                self.opaque_bounds = Some(bounds);
                Some(Ty::new(TyKind::Opaque(id, self.generics.identity())))
            }
            Position::Result(_) | Position::Other => None,
        }
    }

    fn callable(&mut self, _sig: Sig, _site: NodeId) -> Option<Ty> {
        None
    }

    fn variable_ty(&mut self, _name: &Name) -> Option<Ty> {
        None
    }
}

impl<'a> Item<'a> {
    fn new(problems: &'a mut Problems) -> Item<'a> {
        Item { generics: Generics::default(), problems, position: Position::Other, opaque_bounds: None }
    }

    /// Adds `written` to the parameters in scope, with its bounds.
    fn extend(&mut self, typed: &Typed, written: &syntax::Generics, self_ty: Option<&Ty>, site: NodeId) {
        let (regions, types) = (self.generics.regions.len(), self.generics.types.len());
        declare_params(&mut self.generics, written);
        for (offset, param) in written.provs.iter().enumerate() {
            for shorter in &param.outlives {
                let shorter = Resolver::new(typed, self, self_ty, site, Elision::As(None)).region(shorter);
                self.generics.outlives.push((Region::Param((regions + offset) as u32), shorter));
            }
        }
        for (offset, param) in written.types.iter().enumerate() {
            let bounds = Resolver::new(typed, self, self_ty, site, Elision::As(None)).bounds(&param.bounds);
            self.generics.types[types + offset].bounds = bounds;
        }
    }
}

fn declare_params(generics: &mut Generics, written: &syntax::Generics) {
    generics.regions.extend(written.provs.iter().map(|p| RegionParam { name: p.name.clone(), late: false }));
    generics
        .types
        .extend(written.types.iter().map(|p| TypeParam { name: p.name.clone(), bounds: Vec::new() }));
}

/// The name and parameters only, so that definitions can mention each other.
fn declare_adt(adt: &syntax::Adt, lang: Option<Lang>) -> AdtDef {
    let mut generics = Generics::default();
    declare_params(&mut generics, &adt.generics);
    let start = if lang == Some(Lang::Cell) { Variance::Invariant } else { Variance::Bivariant };
    AdtDef {
        name: adt.name.clone(),
        node: adt.id,
        variances: vec![start; generics.regions.len() + generics.types.len()],
        generics,
        derives: adt.derives.clone(),
        is_enum: adt.is_enum,
        variants: Vec::new(),
        destructor: None,
        lang,
    }
}

fn define_adt(typed: &mut Typed, id: AdtId, adt: &syntax::Adt, problems: &mut Problems) {
    let self_ty = Ty::new(TyKind::Adt(id, typed.adts[id].generics.identity()));
    let mut item = Item::new(problems);
    item.extend(typed, &adt.generics, Some(&self_ty), adt.id);
    let mut resolver = Resolver::new(typed, &mut item, Some(&self_ty), adt.id, Elision::As(None));
    let variants = adt.variants.iter().map(|variant| VariantDef {
        name: variant.name.clone(),
        shape: variant.shape,
        fields: variant.fields.iter().map(|(field, ty)| (field.clone(), resolver.ty(ty))).collect(),
    });
    let variants = variants.collect();
    let def = Rc::make_mut(&mut typed.adts[id]);
    (def.generics, def.variants) = (item.generics, variants);
}

fn check_adt(typed: &mut Typed, id: AdtId, problems: &mut Problems) {
    let adt = typed.adts[id].clone();
    let fields = || adt.variants.iter().flat_map(|variant| &variant.fields).map(|(_, ty)| ty);
    if fields().any(|field| holds_inline(typed, field, id, &mut Vec::new())) {
        let error = problems.error(adt.node, format!("the recursive type `{}` has infinite size", adt.name));
        // Later passes recurse through fields, so cut the cycle.
        let variants = &mut Rc::make_mut(&mut typed.adts[id]).variants;
        variants.iter_mut().flat_map(|variant| &mut variant.fields).for_each(|(_, ty)| *ty = error.clone());
    }
    let speaks_of_params = |ty: &Ty| ty.has(Contents::WRITTEN_REGIONS) && ty.has(Contents::PARAMS);
    let mut bounds = adt.generics.types.iter().flat_map(|param| &param.bounds);
    if bounds.any(|bound| matches!(bound, Bound::Call(_, sig) if sig.types().any(speaks_of_params))) {
        problems
            .unsupported(adt.node, "a definition whose `Fn` bound has a parameter behind a named lifetime");
    }
    for &derived in adt.derives.iter().filter(|_| adt.lang.is_none()) {
        let mut scope = adt.generics.clone();
        scope.types.iter_mut().for_each(|param| param.bounds.push(Bound::Trait(derived)));
        if !fields().all(|field| typed.implements(&scope, field, derived)) {
            problems.error(adt.node, format!("a field of `{}` is not `{derived:?}`", adt.name));
        }
    }
}

/// Whether a `ty` holds a `wanted` with no pointer between them.
fn holds_inline(typed: &Typed, ty: &Ty, wanted: AdtId, seen: &mut Vec<AdtId>) -> bool {
    match ty.kind() {
        TyKind::Tuple(fields) => fields.iter().any(|field| holds_inline(typed, field, wanted, seen)),
        TyKind::Array(element, _) => holds_inline(typed, element, wanted, seen),
        TyKind::Adt(id, _) if *id == wanted => true,
        TyKind::Adt(id, _) if seen.contains(id) || matches!(typed.lang(ty), Some(Lang::Box | Lang::Vec)) => {
            false
        }
        TyKind::Adt(id, args) => {
            seen.push(*id);
            let holds = typed.all_fields(*id, args).any(|field| holds_inline(typed, &field, wanted, seen));
            seen.pop();
            holds
        }
        _ => false,
    }
}

fn declare_function(
    typed: &Typed,
    owner: Option<&syntax::Impl>,
    function: &Function,
    in_library: bool,
    problems: &mut Problems,
) -> FnDef {
    let (id, site) = (typed.functions.next_idx(), function.id);
    let mut item = Item::new(problems);
    let owner = owner.map(|header| {
        item.extend(typed, &header.generics, None, header.id);
        let ty = Resolver::new(typed, &mut item, None, header.id, Elision::Fresh).header(&header.self_type);
        if !in_library && !matches!(ty.kind(), TyKind::Adt(id, _) if typed.adts[*id].lang.is_none()) {
            item.problems.error(header.id, "an `impl` for a type that the program does not define");
        }
        let is_method = function.params.first().is_some_and(
            |param| matches!(&param.pattern.kind, PatternKind::Binding { name, .. } if name == "self"),
        );
        Owner { ty, regions: item.generics.regions.len(), types: item.generics.types.len(), is_method }
    });
    let self_ty = owner.as_ref().map(|owner| &owner.ty);
    item.extend(typed, &function.generics, self_ty, site);

    item.position = Position::Parameter;
    let mut resolver = Resolver::new(typed, &mut item, self_ty, site, Elision::Fresh);
    let params: Vec<Ty> = function.params.iter().map(|param| resolver.ty(&param.ty)).collect();
    let elided = match (params.first().map(Ty::kind), &owner) {
        (Some(TyKind::Ref(region, ..)), Some(Owner { is_method: true, .. })) => Some(*region),
        (_, Some(Owner { is_method: true, .. })) => only_region(&params[1..]),
        _ => only_region(&params),
    };
    if let (Some(Owner { ty, is_method: true, .. }), Some(receiver)) = (&owner, params.first()) {
        let mut layers = std::iter::successors(Some(receiver.clone()), |layer| typed.pointee(layer));
        if !in_library && !layers.any(|layer| layer == *ty) {
            item.problems.unsupported(site, "a `self` whose type is not `Self` or a pointer to it");
        }
    }
    item.position = Position::Result(id);
    let result = Resolver::new(typed, &mut item, self_ty, site, Elision::As(elided)).result(&function.result);

    let Item { mut generics, opaque_bounds, .. } = item;
    mark_late_bound(&mut generics, &params, owner.as_ref().map_or(0, |owner| owner.regions));
    let opaque_bounds = opaque_bounds.unwrap_or_default();
    let result =
        if typed.edition < Edition::E2024 { result.fold(&mut Capture(&opaque_bounds), 0) } else { result };
    let owner_name = self_ty.map_or("", |ty| typed.owner_name(ty));
    let intrinsic = if in_library { Intrinsic::named(owner_name, &function.name) } else { None };
    if function.name == "main" && owner.is_none() && (!params.is_empty() || function.result != Type::UNIT) {
        problems.unsupported(site, "a `main` with parameters or a result");
    }
    FnDef {
        name: function.name.clone(),
        node: site,
        in_library,
        owner,
        generics,
        sig: Sig { bound: 0, params, result },
        refined: function.refined.as_deref().cloned(),
        opaque_bounds,
        code: intrinsic.map_or(Code::Pending, Code::Intrinsic),
    }
}

/// A function's own region is late bound if a parameter mentions it and no bound does.
fn mark_late_bound(generics: &mut Generics, params: &[Ty], inherited: usize) {
    let mut mark = |region: Region, late: bool| match region {
        Region::Param(index) if index as usize >= inherited => generics.regions[index as usize].late = late,
        _ => {}
    };
    params.iter().for_each(|param| param.for_each_region(&mut |region| mark(region, true)));
    generics.outlives.iter().flat_map(|&(longer, shorter)| [longer, shorter]).for_each(|r| mark(r, false));
    let bounds = generics.types.iter().flat_map(|param| &param.bounds);
    bounds.for_each(|bound| bound.for_each_region(&mut |region| mark(region, false)));
}

/// Before edition 2024 an `impl Trait` captures only the lifetimes that its bounds name. The rest become `'static`.
struct Capture<'a>(&'a [Bound]);

impl Fold for Capture<'_> {
    const CHANGES: Contents = Contents::OPAQUES;

    fn ty(&mut self, ty: &Ty, _depth: u32) -> Option<Ty> {
        let TyKind::Opaque(id, args) = ty.kind() else { return None };
        let mut named = Vec::new();
        self.0.iter().for_each(|bound| bound.for_each_region(&mut |region| named.push(region)));
        let regions =
            args.regions.iter().map(|region| if named.contains(region) { *region } else { Region::Static });
        Some(Ty::new(TyKind::Opaque(*id, Args { regions: regions.collect(), types: args.types.clone() })))
    }
}

fn add_destructor(typed: &mut Typed, id: FnId, problems: &mut Problems) {
    let def = typed.functions[id].clone();
    let Some(owner) = &def.owner else { return };
    let TyKind::Adt(adt, _) = owner.ty.kind() else { return };
    let takes_self = def
        .sig
        .params
        .iter()
        .map(Ty::erased)
        .eq([Ty::reference(syntax::Ownership::Unique, owner.ty.erased())]);
    if def.name != "drop" || !owner.is_method || !takes_self || !def.sig.result.is_unit() {
        problems.error(def.node, "a destructor must be `fn drop(&mut self)`");
    } else if typed.adts[*adt].derives.contains(&Trait::Copy) || typed.adts[*adt].destructor.is_some() {
        problems.error(def.node, "a type that is `Copy`, or has a destructor already, cannot be given one");
    } else {
        Rc::make_mut(&mut typed.adts[*adt]).destructor = Some(id);
    }
}
