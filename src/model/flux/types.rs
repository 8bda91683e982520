//! The types of λLR, and the least type above two of them.

use std::rc::Rc;

use super::logic::{self, Sort};
use crate::syntax::{IntType, Logic, Name, RefinedSig};

index_vec::define_index_type! {
    /// η: a variable, a temporary, or what a strong parameter points to.
    pub struct Loc = u32;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// `B[r]`.
    Indexed(Base, Logic),
    /// `{a. B[a] | r}`.
    Exists(Base, Predicate),
    /// `ptr(η)` if there is one target and it is a location, `&mut τ` if it is an invariant, and otherwise a `&mut`
    /// whose τ is whatever its targets come to hold.
    Unique(Vec<Target>),
    Shared(Rc<Type>),
    /// ↯, which is also the type of `()`.
    Uninit,
    Fn(Rc<RefinedSig>),
    /// No value has it: the elements of a new vector.
    Empty,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Base {
    Int(IntType),
    Bool,
    Vec(Rc<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// A location, or an element this many vectors deep in one.
    Location(Loc, usize),
    /// Somebody else's memory, which must keep this type.
    Invariant(Type),
}

/// Alternatives, one of which holds of the variable [`Predicate::SUBJECT`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Predicate(Vec<Logic>);

impl Predicate {
    /// No identifier is spelt so.
    pub const SUBJECT: Name = Name::new_static("·");

    pub fn new(condition: Logic) -> Predicate {
        Predicate(vec![condition])
    }

    /// `r[index/a]`.
    pub fn of(&self, index: &Logic) -> Logic {
        let value = |name: &Name| (*name == Predicate::SUBJECT).then(|| index.clone());
        logic::any(self.0.iter().map(|alternative| logic::substitute(alternative, &value)))
    }

    /// What the two share needs no guard, so a run of branches does not double the size each time.
    fn join(&self, other: &Predicate, guards: &[Logic; 2]) -> Predicate {
        let guarded = |guard: &Logic, alternative: &Logic| logic::and(guard.clone(), alternative.clone());
        let own =
            self.0.iter().map(|it| if other.0.contains(it) { it.clone() } else { guarded(&guards[0], it) });
        let added = other.0.iter().filter(|it| !self.0.contains(it)).map(|it| guarded(&guards[1], it));
        Predicate(own.chain(added).collect())
    }
}

impl Base {
    pub fn sort(&self) -> Sort {
        if *self == Base::Bool { Sort::Bool } else { Sort::Int }
    }

    /// What is known of any index of this type.
    pub fn invariant(&self, index: &Logic) -> Logic {
        match self {
            Base::Bool => Logic::Bool(true),
            Base::Int(int) if int.is_signed() => Logic::Bool(true),
            Base::Int(_) | Base::Vec(_) => {
                logic::binary(crate::syntax::BinaryOp::Ge, index.clone(), Logic::Int(0))
            }
        }
    }
}

impl Type {
    pub fn any(base: Base) -> Type {
        Type::Exists(base, Predicate::new(Logic::Bool(true)))
    }

    /// The type of the elements, if this is a vector's.
    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Indexed(Base::Vec(element), _) | Type::Exists(Base::Vec(element), _) => Some(element),
            Type::Empty => Some(self),
            _ => None,
        }
    }

    /// The part that lies `depth` vectors deep.
    pub fn part_mut(&mut self, depth: usize) -> Option<&mut Type> {
        match self {
            _ if depth == 0 => Some(self),
            Type::Indexed(Base::Vec(element), _) | Type::Exists(Base::Vec(element), _) => {
                Rc::make_mut(element).part_mut(depth - 1)
            }
            _ => None,
        }
    }

    /// A base type as an existential one.
    fn packed(&self) -> Option<(&Base, Predicate)> {
        match self {
            Type::Indexed(base, index) => {
                Some((base, Predicate::new(logic::equal(Logic::Var(Predicate::SUBJECT), index.clone()))))
            }
            Type::Exists(base, predicate) => Some((base, predicate.clone())),
            _ => None,
        }
    }

    /// The type of a value that has `self` if the first guard holds, or `other` if the second does. This is the τ
    /// that T-If, T-Sub and T-BsMut leave to be guessed. `None` for functions with different signatures.
    pub fn join(&self, other: &Type, guards: &[Logic; 2]) -> Option<Type> {
        Some(match (self, other) {
            _ if self == other => self.clone(),
            (Type::Empty, only) | (only, Type::Empty) => only.clone(),
            (Type::Uninit, _) | (_, Type::Uninit) => Type::Uninit,
            (Type::Shared(left), Type::Shared(right)) => Type::Shared(left.join(right, guards)?.into()),
            (Type::Unique(left), Type::Unique(right)) => Type::Unique(
                left.iter().chain(right.iter().filter(|it| !left.contains(it))).cloned().collect(),
            ),
            _ => {
                let ((base, left), (other_base, right)) = (self.packed()?, other.packed()?);
                let base = match (base, other_base) {
                    (Base::Vec(left), Base::Vec(right)) => Base::Vec(left.join(right, guards)?.into()),
                    _ => base.clone(),
                };
                match (self, other) {
                    (Type::Indexed(_, left), Type::Indexed(_, right)) if left == right => {
                        Type::Indexed(base, left.clone())
                    }
                    _ => Type::Exists(base, left.join(&right, guards)),
                }
            }
        })
    }
}
