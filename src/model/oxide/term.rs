//! The terms that the rules judge: Oxide with every provenance, temporary and end of a scope written out.

use std::ops::Range;

use index_vec::IndexVec;
use smallvec::SmallVec;

use super::place::{Depth, Path, Place};
use super::rule::Rule;
use crate::elaborate::{Region, Ty};
use crate::syntax::{Name, NodeId, Ownership, Site};

index_vec::define_index_type! {
    /// A variable or a temporary.
    pub struct Slot = u32;
}
index_vec::define_index_type! {
    /// A provenance: `'static`, then the function's parameters, then the rest as they are met.
    pub struct Prov = u32;
}
index_vec::define_index_type! {
    /// Something whose type keeps provenances alive until T-Drop ends it.
    pub struct Holder = u32;
}
index_vec::define_index_type! {
    /// The moment at which a term takes its own step, after its operands have taken theirs.
    pub struct Point = u32;
}
index_vec::define_index_type! {
    pub struct Label = u32;
}

impl Prov {
    pub const STATIC: Prov = Prov::from_raw_unchecked(0);

    /// The provenance of a free region in a reduced type.
    pub fn of(region: Region) -> Prov {
        match region {
            Region::Var(index) => Prov::from_raw(index),
            Region::Param(index) => Prov::from_raw(index + 1),
            // The last three are left only in a program that is ill typed anyway.
            Region::Static | Region::Erased | Region::Bound { .. } | Region::Local(_) => Prov::STATIC,
        }
    }

    pub fn region(self) -> Region {
        Region::Var(self.raw())
    }
}

/// What a function and its closures declare.
#[derive(Default)]
pub struct Tables {
    pub slots: IndexVec<Slot, Variable>,
    pub provs: IndexVec<Prov, Provenance>,
    pub holders: IndexVec<Holder, Holding>,
    pub points: usize,
    /// Each place by which a closure reaches a captured one, and that place.
    pub captures: Vec<(Place, Place)>,
    /// The type of what a jump to each label carries.
    pub labels: IndexVec<Label, Ty>,
}

pub struct Variable {
    /// `None` for a temporary.
    pub name: Option<Name>,
    pub ty: Ty,
    pub origin: Origin,
    /// One for each part that T-Drop can end on its own.
    pub parts: Range<usize>,
    /// Whether the end of its scope may run a destructor.
    pub needs_drop: bool,
    /// What that destructor uses.
    pub destructor: Option<Holder>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Parameter,
    Let,
    /// A `let` without a value.
    Deferred,
    Temporary,
    /// What a `for` runs over. It shares its loans with the items that it hands out.
    Iterator,
}

#[derive(Default)]
pub struct Provenance {
    /// The name that the program gives it.
    pub name: Option<Name>,
    /// The abstract provenance that a `let` wrote where this local one stands.
    pub stands_for: Option<Prov>,
}

pub struct Holding {
    /// `None` for a value that has been computed and not yet used.
    pub place: Option<Place>,
    pub provs: SmallVec<[Prov; 2]>,
    /// Whether this is only a destructor's hold, which ends if the variable is moved.
    pub is_destructor: bool,
}

/// The body of a function or a closure, with its Δ.
pub struct Frame {
    /// The provenances that it binds as abstract. Earlier ones are its creator's, and later ones are local.
    /// A closure's first is that of the reference to its captures.
    pub binds: Range<Prov>,
    pub known: Vec<(Longer, Prov)>,
    pub body: Term,
}

/// What can be said to outlive a provenance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Longer {
    Prov(Prov),
    /// A type parameter.
    Type(u32),
}

pub struct Term {
    pub node: NodeId,
    /// The rule that types it, or on whose behalf it acts.
    pub rule: Rule,
    pub ty: Ty,
    /// Its value, while that waits to be used.
    pub holder: Option<Holder>,
    pub point: Point,
    pub kind: Kind,
}

pub enum Kind {
    Move(Box<Path>),
    Copy(Box<Path>),
    Borrow(Box<Borrow>),
    /// A look at a place that takes nothing from it.
    Inspect(Box<Path>, Look),
    /// Oxide's move of something that Rust only borrows, and so still destroys where it is.
    Forfeit(Box<Path>),
    /// Oxide's loan of a whole variable, which has been inspected, where Rust borrows a part of it.
    Widen(Box<Borrow>),
    /// `destroys` if the old value may have a destructor to run.
    Assign {
        path: Box<Path>,
        value: Box<Term>,
        destroys: bool,
    },
    Let(Slot, Option<Box<Term>>),
    /// The end of a variable's scope.
    End(Slot, Site),
    /// `before; value`, with the value kept while `after` runs.
    Seq {
        before: Vec<Term>,
        value: Box<Term>,
        after: Vec<Term>,
    },
    /// `letprov<provs> { body }`.
    LetProv(Vec<Prov>, Box<Term>),
    /// A constant, a tuple or an operator: it has the loans of its operands as they are, or none.
    Tuple(Vec<Term>),
    /// An array, a struct or an annotation: each operand must be a subtype of its field.
    Pack(Box<Operands>),
    App(Box<Operands>),
    /// The operands are the captures.
    Closure(Box<Operands>, Box<Frame>),
    Branch(Box<[Term; 3]>),
    /// A jump to the label starts the body again.
    Loop(Label, Box<Term>),
    /// A jump to the label leaves the body.
    Labelled(Label, Box<Term>),
    Jump(Label, Box<Term>),
    /// What a panic here would destroy.
    Unwind(Vec<Term>),
    Abort,
    /// A value that only a coercion of Rust's would give the wanted type.
    Mismatch(Box<Term>),
}

pub struct Borrow {
    pub prov: Prov,
    pub own: Ownership,
    pub path: Path,
    pub phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    Active,
    /// Section 6.2: the borrow with this provenance acts as a shared one until its call.
    Reserved(Prov),
    /// Only keeps a place that has been tested from being overwritten.
    Tested,
}

#[derive(Clone, Copy)]
pub enum Look {
    /// The place is named, as by `let _ = p`.
    Mention,
    Initialised,
    Access(Ownership, Depth),
}

#[derive(Default)]
pub struct Operands {
    /// Each with the type that is wanted of it.
    pub terms: Vec<(Term, Ty)>,
    pub bounds: Vec<Requirement>,
    /// The reserved borrows among them.
    pub reserved: Vec<(Prov, Path)>,
}

pub enum Requirement {
    Outlives(Longer, Prov),
    /// The first type must be a subtype of the second, however each binds its provenances.
    Subtype(Ty, Ty),
    /// The frame of a closure that is passed as `Fn` must hold no unique reference.
    SharedFrame(Ty),
}
