//! The variance of each parameter of an item, from the uses that its fields or its signature make of it (RFC 738).

use std::rc::Rc;

use super::{AdtId, FnDef, Region, Ty, TyKind, Typed, Variance};

pub fn infer(typed: &mut Typed, ids: &[AdtId]) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &id in ids {
            let adt = &typed.adts[id];
            let mut variances = adt.variances.clone();
            for (_, field) in adt.variants.iter().flat_map(|variant| &variant.fields) {
                add_uses(typed, field, Variance::Covariant, adt.generics.regions.len(), &mut variances);
            }
            if variances != adt.variances {
                Rc::make_mut(&mut typed.adts[id]).variances = variances;
                changed = true;
            }
        }
    }
}

/// That of one parameter of a function's own type, counted through its regions and then its types.
pub fn of_function(typed: &Typed, def: &FnDef, param: usize) -> Variance {
    let regions = def.generics.regions.len();
    let mut variances = vec![Variance::Bivariant; regions + def.generics.types.len()];
    let pointer = Ty::new(TyKind::FnPointer(def.sig.clone()));
    add_uses(typed, &pointer, Variance::Covariant, regions, &mut variances);
    // The body may still use what the signature does not.
    if variances[param] == Variance::Bivariant { Variance::Invariant } else { variances[param] }
}

/// Merges into `variances` each use that `ty`, in a position of variance `at`, makes of a parameter.
fn add_uses(typed: &Typed, ty: &Ty, at: Variance, regions: usize, variances: &mut [Variance]) {
    let mut position = 0;
    let mut next = || {
        position += 1;
        at.then(typed.variance(ty, position - 1))
    };
    for region in ty.kind().own_regions() {
        if let (variance, Region::Param(index)) = (next(), *region) {
            variances[index as usize] = variances[index as usize].and(variance);
        }
    }
    if let TyKind::Param(index) = ty.kind() {
        let index = regions + *index as usize;
        variances[index] = variances[index].and(at);
    }
    ty.kind().for_each_child(|child| add_uses(typed, child, next(), regions, variances));
}
