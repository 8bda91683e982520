//! Vectors, and the other functions of the library that the model knows.

use super::context::{Checker, Demand, Judged, refuse, union, unsupported};
use super::logic;
use super::pointer::Place;
use super::types::{Base, Target, Type};
use crate::elaborate::FnDef;
use crate::syntax::{BinaryOp, IntType, Logic, Site};

impl Checker<'_> {
    /// T-Vec-Index-Mut, and its like for a shared vector. No `usize` is below 0.
    pub fn element(&mut self, site: Site, vector: Place, index: Logic) -> Judged<Place> {
        let Type::Indexed(Base::Vec(element), length) = self.read(site, &vector)? else {
            return refuse("S-Mem", site, "this vector may be uninitialized");
        };
        self.require(
            "T-Vec-Index-Mut",
            &Demand::new(site, "this index"),
            logic::binary(BinaryOp::Lt, index, length),
        );
        Ok(match vector {
            Place::Unique(targets) => Place::Unique(targets.iter().map(Target::element).collect()),
            Place::Shared(_) => Place::Shared((*element).clone()),
        })
    }

    /// T-Vec-New and T-Vec-Push, and a few functions that their rules and T-Ass are enough for.
    pub fn library_call(&mut self, site: Site, def: &FnDef, mut args: Vec<(Site, Type)>) -> Judged<Type> {
        let owner = def.owner.as_ref().map(|owner| self.program.owner_name(&owner.ty));
        match (owner, def.name.as_str(), &mut args[..]) {
            (Some("Vec"), "new", []) => Ok(Type::Indexed(Base::Vec(Type::Empty.into()), Logic::Int(0))),
            (Some("Vec"), "push", [(_, Type::Unique(targets)), (_, value)]) => {
                let vector = Place::Unique(targets.clone());
                let Type::Indexed(Base::Vec(element), length) = self.read(site, &vector)? else {
                    return refuse("S-Mem", site, "this vector may be uninitialized");
                };
                let length = logic::binary(BinaryOp::Add, length, Logic::Int(1));
                let longer = Type::Indexed(Base::Vec(union(site, &element, value)?.into()), length);
                let demand = Demand::new(site, "the vector after `push`").within("T-Vec-Push");
                self.write(&demand, &vector, longer).map(|()| Type::Uninit)
            }
            (Some("Vec"), "len", [(_, vector)]) => {
                Ok(Type::Indexed(Base::Int(IntType::Usize), self.index_behind(site, vector)?))
            }
            (Some("Vec"), "is_empty", [(_, vector)]) => {
                Ok(Type::Indexed(Base::Bool, logic::equal(self.index_behind(site, vector)?, Logic::Int(0))))
            }
            (None, "swap", [(_, Type::Unique(left)), (_, Type::Unique(right))]) => {
                let [left, right] = [left, right].map(|targets| Place::Unique(targets.clone()));
                let (old_left, old_right) = (self.read(site, &left)?, self.read(site, &right)?);
                let demand = Demand::new(site, "the value that is swapped in");
                self.write(&demand, &left, old_right)?;
                self.write(&demand, &right, old_left).map(|()| Type::Uninit)
            }
            (None, "drop", _) => Ok(Type::Uninit),
            (None, "black_box", [(_, value)]) => Ok(value.clone()),
            _ => unsupported(site, format!("the library function `{}`", def.name)),
        }
    }
}
