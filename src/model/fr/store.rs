//! The program store 𝒮, with the support functions of sections 3.2, 6.2.1 and 6.3.1.

use std::hash::{Hash, Hasher};
use std::mem::{self, discriminant};

use index_vec::IndexVec;
use smallvec::SmallVec;

use crate::syntax::featherweight::{LVal, Selector, Var};

index_vec::define_index_type! {
    /// ℓ. None is used twice, so a dangling reference stays one.
    pub struct Location = u32;
}

/// A location and its divisors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address(pub Location, pub SmallVec<[u32; 2]>);

/// A partial value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// ⊥.
    Undefined,
    Int(i32),
    Bool(bool),
    /// ℓ•.
    Owner(Location),
    /// ℓ°.
    Borrowed(Address),
    /// ε is the empty tuple.
    Tuple(Vec<Value>),
}

/// Why no reduction applies, or the one fault that is looked for besides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Undeclared,
    Moved,
    NotAReference,
    NoSuchElement,
    NotABool,
    NoSuchFunction,
    /// A reference that can still be reached refers to a location that has been dropped.
    Dangling,
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    var: Var,
    depth: u32,
    location: Location,
}

#[derive(Clone, Debug, Default)]
pub struct Store {
    /// `None` once dropped.
    cells: IndexVec<Location, Option<Value>>,
    /// ℓ_{l::x}, the innermost last.
    variables: SmallVec<[Variable; 4]>,
    /// How many blocks are open.
    pub depth: u32,
}

impl Value {
    pub const UNIT: Value = Value::Tuple(Vec::new());

    /// Calls `visit` on this value and, if it is a tuple, on all that is in it.
    pub fn each_part(&self, visit: &mut impl FnMut(&Value)) {
        visit(self);
        if let Value::Tuple(elements) = self {
            elements.iter().for_each(|element| element.each_part(visit));
        }
    }

    fn referent(&self) -> Option<Location> {
        match self {
            Value::Owner(location) | Value::Borrowed(Address(location, _)) => Some(*location),
            Value::Undefined | Value::Int(_) | Value::Bool(_) | Value::Tuple(_) => None,
        }
    }
}

impl Store {
    pub fn allocate(&mut self, value: Value) -> Location {
        self.cells.push(Some(value))
    }

    /// 𝒮[ℓ_{l::x} ↦ ⟨v⟩]. What a second declaration in one block replaces is not dropped.
    pub fn declare(&mut self, var: Var, value: Value) {
        let mut in_block = self.variables.iter().rev().take_while(|variable| variable.depth == self.depth);
        match in_block.find(|variable| variable.var == var) {
            Some(variable) => self.cells[variable.location] = Some(value),
            None => {
                let location = self.allocate(value);
                self.variables.push(Variable { var, depth: self.depth, location });
            }
        }
    }

    /// Definitions 3.1, 6.5 and 6.21.
    pub fn locate(&mut self, lval: &LVal) -> Result<Address, Fault> {
        let variable =
            self.variables.iter().rfind(|variable| variable.var == lval.var).ok_or(Fault::Undeclared)?;
        let mut address = Address(variable.location, SmallVec::new());
        for selector in &lval.path {
            match (selector, &*self.at(&address)?) {
                (Selector::Field(index), _) => address.1.push(*index),
                (Selector::Deref, Value::Owner(location)) => address = Address(*location, SmallVec::new()),
                (Selector::Deref, Value::Borrowed(target)) => address = target.clone(),
                (Selector::Deref, Value::Undefined) => return Err(Fault::Moved),
                (Selector::Deref, _) => return Err(Fault::NotAReference),
            }
        }
        Ok(address)
    }

    /// Definitions 6.3 and 6.4.
    fn at(&mut self, Address(location, divisors): &Address) -> Result<&mut Value, Fault> {
        divisors.iter().try_fold(self.cells[*location].as_mut().ok_or(Fault::Dangling)?, |value, &index| {
            match value {
                Value::Tuple(elements) => elements.get_mut(index as usize).ok_or(Fault::NoSuchElement),
                Value::Undefined => Err(Fault::Moved),
                _ => Err(Fault::NoSuchElement),
            }
        })
    }

    /// Definitions 3.2 and 3.3: the partial value of `lval`, to read or to write.
    pub fn slot(&mut self, lval: &LVal) -> Result<&mut Value, Fault> {
        let address = self.locate(lval)?;
        self.at(&address)
    }

    /// Definitions 3.4 and 6.8. Tells whether any location was dropped.
    pub fn drop_value(&mut self, value: Value) -> bool {
        let (mut pending, mut dropped): (SmallVec<[Value; 2]>, _) = (SmallVec::from_iter([value]), false);
        while let Some(value) = pending.pop() {
            match value {
                Value::Owner(location) => {
                    dropped = true;
                    pending.extend(self.cells[location].take());
                }
                Value::Tuple(elements) => pending.extend(elements),
                Value::Undefined | Value::Int(_) | Value::Bool(_) | Value::Borrowed(_) => {}
            }
        }
        dropped
    }

    /// drop(𝒮, m) of the innermost block. Tells whether any location was dropped.
    pub fn drop_block(&mut self) -> bool {
        let kept = self.variables.partition_point(|variable| variable.depth < self.depth);
        let ended: SmallVec<[Variable; 4]> = self.variables.drain(kept..).collect();
        self.depth -= 1;
        ended.iter().fold(false, |_, variable| self.drop_value(Value::Owner(variable.location)))
    }

    /// The locations that can be reached from the variables and from `roots`, in an order that does not depend on
    /// their numbers.
    pub fn reachable<'v>(
        &self,
        roots: impl Iterator<Item = &'v Value>,
    ) -> Result<SmallVec<[Location; 16]>, Fault> {
        let mut seen: SmallVec<[bool; 32]> = SmallVec::from_elem(false, self.cells.len());
        let mut found: SmallVec<[Location; 16]> = SmallVec::new();
        let mut note = |found: &mut SmallVec<_>, location: Option<Location>| {
            found.extend(location.filter(|location| !mem::replace(&mut seen[location.index()], true)));
        };
        self.variables.iter().for_each(|variable| note(&mut found, Some(variable.location)));
        roots.for_each(|root| root.each_part(&mut |part| note(&mut found, part.referent())));
        let mut next = 0;
        while let Some(&location) = found.get(next) {
            let value = self.cells[location].as_ref().ok_or(Fault::Dangling)?;
            value.each_part(&mut |part| note(&mut found, part.referent()));
            next += 1;
        }
        Ok(found)
    }

    /// How many locations there have been, which is what a search for dangling references costs.
    pub fn extent(&self) -> usize {
        self.cells.len()
    }

    pub fn content(&self, location: Location) -> Option<&Value> {
        self.cells[location].as_ref()
    }

    /// Feeds `hasher` all that decides whether later terms of the core calculus fault. That leaves out the numbers
    /// of locations, those that cannot be reached, and the values of integers.
    pub fn hash_class(&self, hasher: &mut impl Hasher) {
        self.variables.len().hash(hasher);
        self.variables.iter().for_each(|variable| (variable.var, variable.depth).hash(hasher));
        let order = self.reachable(std::iter::empty()).unwrap_or_default();
        for value in order.iter().filter_map(|&location| self.content(location)) {
            discriminant(value).hash(hasher);
            if let Some(referent) = value.referent() {
                order.iter().position(|&location| location == referent).hash(hasher);
            }
        }
    }
}
