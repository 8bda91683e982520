//! `Δ ⊢ τ ≤ τ`.

use std::rc::Rc;

use super::context::{Checker, Demand, Judged, Stop, refuse};
use super::logic;
use super::types::{Base, Target, Type};
use crate::syntax::RefinedSig;

impl Checker<'_> {
    /// The plain types are known to agree, and `wanted` comes from a signature.
    pub fn subtype(&mut self, demand: &Demand, found: &Type, wanted: &Type) -> Judged<()> {
        match (found, wanted) {
            // S-Ptr and S-Mem, and any other type that is its own subtype.
            _ if found == wanted => Ok(()),
            (Type::Empty, _) => Ok(()),
            // S-Unpack.
            (Type::Exists(..), _) => self.supposing(|this| {
                let unpacked = this.unpack("value", found.clone())?;
                this.subtype(demand, &unpacked, wanted)
            }),
            (Type::Indexed(base, index), Type::Indexed(wanted_base, wanted)) => {
                self.require("S-Idx", demand, logic::equal(index.clone(), wanted.clone()));
                self.subtype_of_elements(demand, base, wanted_base)
            }
            (Type::Indexed(base, index), Type::Exists(wanted_base, predicate)) => {
                self.require("S-Ex", demand, predicate.of(index));
                self.subtype_of_elements(demand, base, wanted_base)
            }
            // S-Shr.
            (Type::Shared(found), Type::Shared(wanted)) => self.subtype(demand, found, wanted),
            (Type::Unique(targets), Type::Unique(wanted))
                if let [Target::Invariant(wanted)] = &wanted[..] =>
            {
                self.lend(demand, targets, wanted)
            }
            (Type::Fn(found), Type::Fn(wanted)) => {
                self.subtype_of_function(&demand.within("S-Fun"), found, wanted)
            }
            _ => refuse("S-Mem", demand.site, format!("{} may be uninitialized", demand.purpose)),
        }
    }

    /// The paper fixes a vector's element type at `Vec::new`. Here it grows with each element, and so is compared.
    fn subtype_of_elements(&mut self, demand: &Demand, found: &Base, wanted: &Base) -> Judged<()> {
        let (Base::Vec(found), Base::Vec(wanted)) = (found, wanted) else { return Ok(()) };
        let purpose = format!("the elements of {}", demand.purpose).into();
        self.subtype(&Demand { purpose, ..demand.clone() }, found, wanted)
    }

    /// S-Fun: a function of the wanted type that does nothing but call the found one is well typed.
    fn subtype_of_function(
        &mut self,
        demand: &Demand,
        found: &RefinedSig,
        wanted: &Rc<RefinedSig>,
    ) -> Judged<()> {
        let derived = self.supposing(|this| {
            let (frame, args) = this.enter(wanted)?;
            let args = args.into_iter().map(|arg| (demand.site, arg)).collect();
            let result = this.call(demand, found, args)?;
            this.leave(demand, &frame, &result)
        });
        derived.or_else(|stop| if let Stop::Diverges = stop { Ok(()) } else { Err(stop) })
    }
}
