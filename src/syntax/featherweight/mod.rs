//! Featherweight Rust's share of the terms, as Figures 1, 5, 6 and 7 of its paper divide it up.
//!
//! A program is read, shrunk and compiled as an ordinary [`super::Program`], in which `box t` is `Box::new(t)` and
//! the copy `ŵ` is `*&w`. [`Program::of`] gives this view of it, or names the first construct that the calculus
//! lacks.

mod view;

use index_vec::IndexVec;
use itertools::Either;
use smallvec::SmallVec;

use super::{Expr, ExprKind, Name, NodeId, Ownership, Prov};

index_vec::define_index_type! {
    /// A variable's name.
    pub struct Var = u32;
}

index_vec::define_index_type! {
    /// A lifetime that a function's signature names.
    pub struct Region = u32;
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub names: IndexVec<Var, Name>,
    pub functions: Vec<Function>,
    pub main: Block,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub id: NodeId,
    pub name: Name,
    pub regions: IndexVec<Region, Name>,
    pub params: Vec<(Var, Signature)>,
    pub result: Signature,
    pub body: Block,
}

/// A type as a function declares it. With `()` for `L` it is a shape: a type without its lifetimes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Signature<L = Region> {
    Int,
    Bool,
    Borrow(L, Ownership, Box<Signature<L>>),
    Box(Box<Signature<L>>),
    /// Unit is the empty tuple.
    Tuple(Vec<Signature<L>>),
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub id: NodeId,
    pub terms: Vec<Term>,
    /// Whether the last term is the block's value, which is otherwise ε.
    pub has_value: bool,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub id: NodeId,
    pub kind: TermKind,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Int(i32),
    Bool(bool),
    Move(LVal),
    Copy(LVal),
    Borrow(Ownership, LVal),
    Box(Box<Term>),
    Declare(Var, Box<Term>),
    Assign(LVal, Box<Term>),
    Block(Block),
    If(Box<Term>, Block, Block),
    Equal(Box<[Term; 2]>),
    /// ε is the empty tuple.
    Tuple(Vec<Term>),
    Invoke(Name, Vec<Term>),
}

#[derive(Clone, Debug)]
pub struct LVal {
    pub var: Var,
    pub path: Path,
}

/// The selector next to the variable comes first.
pub type Path = SmallVec<[Selector; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Selector {
    Deref,
    Field(u32),
}

/// Definition 6.15: two paths from one variable conflict if one continues the other.
pub fn paths_conflict(one: &[Selector], other: &[Selector]) -> bool {
    one.iter().zip(other).all(|(one, other)| one == other)
}

/// `root` with `path` applied, as it is written.
pub fn spell_lval(root: &str, path: &[Selector]) -> String {
    path.iter().fold(root.to_owned(), |text, selector| match selector {
        Selector::Deref => format!("*{text}"),
        Selector::Field(index) if text.starts_with('*') => format!("({text}).{index}"),
        Selector::Field(index) => format!("{text}.{index}"),
    })
}

impl Term {
    /// The terms directly inside this one, in the order of evaluation.
    pub fn children(&self) -> impl Iterator<Item = &Term> {
        Either::Left(match &self.kind {
            TermKind::Int(_)
            | TermKind::Bool(_)
            | TermKind::Move(_)
            | TermKind::Copy(_)
            | TermKind::Borrow(..) => [].iter(),
            TermKind::Box(term) | TermKind::Declare(_, term) | TermKind::Assign(_, term) => {
                std::slice::from_ref(&**term).iter()
            }
            TermKind::Block(block) => block.terms.iter(),
            TermKind::Equal(operands) => operands.iter(),
            TermKind::Tuple(terms) | TermKind::Invoke(_, terms) => terms.iter(),
            TermKind::If(condition, then, otherwise) => {
                return Either::Right([&**condition].into_iter().chain(&then.terms).chain(&otherwise.terms));
            }
        })
    }
}

impl<L> Signature<L> {
    pub fn shape(&self) -> Signature<()> {
        match self {
            Signature::Int => Signature::Int,
            Signature::Bool => Signature::Bool,
            Signature::Borrow(_, own, referent) => Signature::Borrow((), *own, Box::new(referent.shape())),
            Signature::Box(content) => Signature::Box(Box::new(content.shape())),
            Signature::Tuple(elements) => Signature::Tuple(elements.iter().map(Signature::shape).collect()),
        }
    }

    /// As it is written, with what `lifetime` gives after each `&`.
    pub fn spell(&self, lifetime: &impl Fn(&L) -> String) -> String {
        match self {
            Signature::Int => "int".to_owned(),
            Signature::Bool => "bool".to_owned(),
            Signature::Borrow(region, own, referent) => {
                let mutable = if *own == Ownership::Unique { "mut " } else { "" };
                format!("&{}{mutable}{}", lifetime(region), referent.spell(lifetime))
            }
            Signature::Box(content) => format!("□{}", content.spell(lifetime)),
            Signature::Tuple(elements) => {
                spell_tuple(elements.iter().map(|element| element.spell(lifetime)).collect())
            }
        }
    }
}

pub fn spell_tuple(elements: Vec<String>) -> String {
    format!("({}{})", elements.join(", "), if elements.len() == 1 { "," } else { "" })
}

/// The term that stands for `box content`. Its new nodes have the name `id`.
pub fn boxed(id: NodeId, content: Expr) -> Expr {
    let callee = Expr { id, kind: super::Path::of("Box", "new").into() };
    Expr { id, kind: ExprKind::Call(Box::new(callee), vec![content]) }
}

/// The term that stands for a copy of `place`. Its new nodes have the name `id`.
pub fn copied(id: NodeId, place: Expr) -> Expr {
    let borrow = Expr { id, kind: ExprKind::Borrow(Prov::Elided, Ownership::Shared, Box::new(place)) };
    Expr { id, kind: ExprKind::Deref(Box::new(borrow)) }
}

/// The place that `expr` copies, if it is a copy.
pub fn copied_place(expr: &Expr) -> Option<&Expr> {
    let ExprKind::Deref(borrow) = &expr.kind else { return None };
    if let ExprKind::Borrow(_, Ownership::Shared, place) = &borrow.kind { Some(place) } else { None }
}
