//! Flux's signatures, as they are written in `#[flux::sig(…)]`.

use std::fmt;

use super::{BinaryOp, IntType, LazyOp, Name, Ownership, UnaryOp};

/// `fn(params) -> result requires … ensures …`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RefinedSig {
    pub params: Vec<(Option<Name>, Refined)>,
    pub result: Refined,
    pub requires: Option<Logic>,
    /// What each strong pointer points to once the function has returned.
    pub ensures: Vec<(Name, Refined)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Refined {
    /// `_`: the Rust type, with no refinement.
    Infer,
    Unit,
    Base(RefinedBase, Refinement),
    Ref(Ownership, Box<Refined>),
    /// `&strg T`.
    Strong(Box<Refined>),
    /// `{T | condition}`.
    Such(Box<Refined>, Logic),
    Fn(Box<RefinedSig>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RefinedBase {
    Int(IntType),
    Bool,
    /// Its index is its length.
    Vec(Box<Refined>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Refinement {
    None,
    /// `[@n]`: declares `n`, for the whole signature.
    Bind(Name),
    /// `[n + 1]`.
    Index(Logic),
    /// `{v: v > 0}`.
    Exists(Name, Logic),
}

/// A term of the refinement logic. Its integers are unbounded, and `/` and `%` round towards zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Logic {
    Bool(bool),
    Int(i128),
    Var(Name),
    Unary(UnaryOp, Box<Logic>),
    /// Arithmetic or a comparison.
    Binary(BinaryOp, Box<Logic>, Box<Logic>),
    Lazy(LazyOp, Box<Logic>, Box<Logic>),
}

impl Refined {
    /// The type inside any `{… | condition}`.
    pub fn bare(&self) -> &Refined {
        if let Refined::Such(inner, _) = self { inner.bare() } else { self }
    }
}

impl Logic {
    /// Calls `visit` on each occurrence of a variable.
    pub fn for_each_var<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        match self {
            Logic::Bool(_) | Logic::Int(_) => {}
            Logic::Var(name) => visit(name),
            Logic::Unary(_, operand) => operand.for_each_var(visit),
            Logic::Binary(_, left, right) | Logic::Lazy(_, left, right) => {
                left.for_each_var(visit);
                right.for_each_var(visit);
            }
        }
    }

    /// How tightly the outermost operator binds.
    fn precedence(&self) -> u8 {
        match self {
            Logic::Lazy(LazyOp::Or, ..) => 1,
            Logic::Lazy(LazyOp::And, ..) => 2,
            Logic::Binary(op, ..) if op.is_comparison() => 3,
            Logic::Binary(BinaryOp::Add | BinaryOp::Sub, ..) => 4,
            Logic::Binary(..) => 5,
            Logic::Bool(_) | Logic::Int(_) | Logic::Var(_) | Logic::Unary(..) => 6,
        }
    }

    fn write_operand(&self, f: &mut fmt::Formatter<'_>, least: u8) -> fmt::Result {
        if self.precedence() < least { write!(f, "({self})") } else { write!(f, "{self}") }
    }
}

impl fmt::Display for Logic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (symbol, left, right, chains) = match self {
            Logic::Bool(value) => return value.fmt(f),
            Logic::Int(value) => return value.fmt(f),
            Logic::Var(name) => return name.fmt(f),
            Logic::Unary(op, operand) => {
                f.write_str(if *op == UnaryOp::Not { "!" } else { "-" })?;
                return operand.write_operand(f, self.precedence());
            }
            Logic::Binary(op, left, right) => (op.symbol(), left, right, !op.is_comparison()),
            Logic::Lazy(op, left, right) => (if *op == LazyOp::And { "&&" } else { "||" }, left, right, true),
        };
        left.write_operand(f, self.precedence() + u8::from(!chains))?;
        write!(f, " {symbol} ")?;
        right.write_operand(f, self.precedence() + 1)
    }
}

impl fmt::Display for Refined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refined::Infer => write!(f, "_"),
            Refined::Unit => write!(f, "()"),
            Refined::Base(RefinedBase::Int(int), refinement) => write!(f, "{}{refinement}", int.name()),
            Refined::Base(RefinedBase::Bool, refinement) => write!(f, "bool{refinement}"),
            Refined::Base(RefinedBase::Vec(element), refinement) => write!(f, "Vec<{element}>{refinement}"),
            Refined::Ref(Ownership::Shared, referent) => write!(f, "&{referent}"),
            Refined::Ref(Ownership::Unique, referent) => write!(f, "&mut {referent}"),
            Refined::Strong(referent) => write!(f, "&strg {referent}"),
            Refined::Such(inner, condition) => write!(f, "{{{inner} | {condition}}}"),
            Refined::Fn(sig) => write!(f, "({sig})"),
        }
    }
}

impl fmt::Display for Refinement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refinement::None => Ok(()),
            Refinement::Bind(name) => write!(f, "[@{name}]"),
            Refinement::Index(index) => write!(f, "[{index}]"),
            Refinement::Exists(name, condition) => write!(f, "{{{name}: {condition}}}"),
        }
    }
}

impl fmt::Display for RefinedSig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("fn(")?;
        for (index, (name, ty)) in self.params.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            name.iter().try_for_each(|name| write!(f, "{name}: "))?;
            ty.fmt(f)?;
        }
        f.write_str(")")?;
        if self.result != Refined::Unit {
            write!(f, " -> {}", self.result)?;
        }
        self.requires.iter().try_for_each(|condition| write!(f, " requires {condition}"))?;
        self.ensures.iter().enumerate().try_for_each(|(index, (name, ty))| {
            write!(f, "{} {name}: {ty}", if index == 0 { " ensures" } else { "," })
        })
    }
}
