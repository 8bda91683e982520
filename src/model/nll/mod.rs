//! The reference borrow checker: what Rust promises, after RFC 2094 (non-lexical lifetimes), RFC 2025 (two-phase
//! borrows), RFC 2229 (closure captures) and the Reference. Where it follows rustc without a written rule, a
//! comment says so.
//!
//! Each function and each closure is checked on its control-flow graph:
//!
//! 1. [`typing`] gives each reference a region, and gathers which regions must outlive which;
//! 2. [`universal`] checks those demands that concern the caller's lifetimes;
//! 3. [`moves`] finds what may be uninitialised where, and [`liveness`] what may still be used;
//! 4. [`loans`] keeps each loan in scope while a region that it outlives is live;
//! 5. [`access`] puts every access to the rules of [`initialization`], [`mutability`] and [`overlap`].

mod access;
mod definitions;
mod error;
mod flow;
mod initialization;
mod liveness;
mod loans;
mod moves;
mod mutability;
mod observation;
mod outlives;
mod overlap;
mod regions;
mod relate;
#[cfg(test)]
mod tests;
mod typing;
mod universal;

use index_vec::IndexVec;

use self::error::Errors;
pub use self::error::Rule;
use self::flow::Flow;
pub use self::observation::Observation;
use self::universal::Requirement;
use super::{Class, Rejection, Verdict};
use crate::elaborate::graph::{Graph, Place};
use crate::elaborate::{Body, ClosureId, FnDef, Ty, Typed};

/// One function or closure.
#[derive(Clone, Copy)]
struct Unit<'a> {
    typed: &'a Typed,
    def: &'a FnDef,
    body: &'a Body,
    closure: Option<ClosureId>,
    graph: &'a Graph,
    flow: &'a Flow,
}

impl Unit<'_> {
    /// The type of the local of `place`, and after each step, without regions of this checker's.
    fn types(&self, place: &Place) -> smallvec::SmallVec<[Ty; 4]> {
        place.types(self.typed, &self.graph.locals[place.local].ty)
    }

    fn describe(&self, place: &Place) -> String {
        self.graph.describe(self.typed, place)
    }
}

pub fn check(program: &Typed) -> Verdict {
    check_observed(program, &mut |_| {})
}

/// As [`check`], and tells `observe` of each meeting of a rule with a loan or a moved place.
pub fn check_observed(typed: &Typed, observe: &mut impl FnMut(Observation)) -> Verdict {
    if !typed.errors.is_empty() {
        let reject = |error: &crate::elaborate::TypeError| Rejection {
            rule: Rule::WellTyped.name(),
            class: Class::Type,
            message: error.message.clone(),
            site: error.site,
            notes: Vec::new(),
            also_at: Vec::new(),
            also_as: Vec::new(),
            group: 0,
        };
        return Verdict::Reject(typed.errors.iter().map(reject).collect());
    }
    // A body cannot be judged by a definition that is wrong.
    let mut own_adts = typed.adts.iter().filter(|adt| adt.lang.is_none());
    if let Some(rejection) = own_adts.find_map(|adt| definitions::check(typed, adt)) {
        return Verdict::Reject(vec![rejection]);
    }
    let mut errors = Errors::new(observe);
    for (id, def, body) in typed.bodies() {
        let Some(lowered) = typed.lowered(id) else { continue };
        // A closure is numbered before the ones inside it, whose requirements it must meet.
        let mut requirements: IndexVec<ClosureId, Vec<Requirement>> =
            lowered.closures.iter().map(|_| Vec::new()).collect();
        let closures = lowered.closures.iter_enumerated().rev().map(|(id, graph)| (Some(id), graph));
        for (closure, graph) in closures.chain([(None, &lowered.function)]) {
            let unit = Unit { typed, def, body, closure, graph, flow: &Flow::new(graph) };
            let required = check_unit(unit, &requirements, &mut errors);
            if let Some(closure) = closure {
                requirements[closure] = required;
            }
        }
    }
    Verdict::from_rejections(errors.into_rejections())
}

/// Returns what a closure asks of the function that makes it.
fn check_unit(
    unit: Unit<'_>,
    closures: &IndexVec<ClosureId, Vec<Requirement>>,
    errors: &mut Errors<'_>,
) -> Vec<Requirement> {
    errors.begin_unit();
    let mut typing = typing::constraints(unit, closures);
    let required = universal::check(unit, &mut typing, errors);
    let moves = moves::Moves::new(unit);
    let mut liveness = liveness::Liveness::new(unit, &typing, &moves);
    let loans = loans::Loans::new(unit, &typing, &mut liveness);
    access::check(unit, &moves, &loans, &liveness, errors);
    required
}
