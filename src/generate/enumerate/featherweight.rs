//! The spaces of section 5.2 of the Featherweight Rust paper.
//!
//! A statement is `let mut x = e`, `x = e`, `*x = e` or a block that is not empty. An expression is an integer,
//! or a move, copy, mutable borrow or borrow of `x` or `*x`; or one of those in a box.

use std::fmt;
use std::str::FromStr;

use itertools::{Itertools, iproduct};

use super::{Grammar, Token, Tree, assignment, declaration, variable};
use crate::syntax::featherweight::{boxed, copied};
use crate::syntax::{Expr, ExprKind, NodeId, Ownership, Prov, Type};

/// The deepest nesting, and the most statements that may stand at one point, in a space that is gone through.
const MAX_DEPTH: u32 = 64;
const MAX_STATEMENTS: u64 = 200_000;

/// The four parameters of 𝒫(i,v,d,w), each at least 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    integers: u32,
    variables: u32,
    depth: u32,
    width: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Space {
    bounds: Bounds,
    /// The `b` of a space `def,b`: a variable is declared before it is used, and there are at most so many blocks.
    def: Option<u32>,
    /// Only what is compared with a compiler: no explicit copy, and each `let` declares the first unused name.
    comparable: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Cursor {
    /// For each open block, how many statements it has and how many variables are in scope in it.
    open: Vec<(u32, u32)>,
    /// How many blocks there have been, if that is limited.
    blocks: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    Open,
    Close,
    /// With so many variables in scope.
    Declare(u32),
    Assign(u32),
}

impl Space {
    pub fn new(bounds: Bounds, def: Option<u32>) -> Space {
        Space { bounds, def, comparable: false }
    }

    /// The part of the space that section 5.3.1 does not ignore.
    pub fn comparable(self) -> Space {
        Space { comparable: true, ..self }
    }

    /// The counted space, or how large it is if it cannot be gone through.
    pub fn tree(self) -> Result<Tree<Space>, String> {
        let digits = self.least_digits();
        let is_shallow = self.bounds.depth.min(self.def.unwrap_or(u32::MAX)) <= MAX_DEPTH;
        let tree = (digits < 39.0 && is_shallow).then(|| Tree::new(self)).flatten();
        let Some(tree) = tree else {
            let why = if is_shallow { "too many to count" } else { "and nests more than 64 blocks deep" };
            let digits = digits.min(1e18).floor();
            return Err(format!("{self} has at least 10^{digits} programs, {why}"));
        };
        let widest = tree.nodes.iter().flat_map(|node| &node.branches).map(|branch| branch.tokens).max();
        if widest > Some(MAX_STATEMENTS) {
            let size = tree.size();
            return Err(format!(
                "{self} has {size} programs, made of more than {MAX_STATEMENTS} different statements"
            ));
        }
        Ok(tree)
    }

    /// A lower bound on the decimal logarithm of the size, from the programs that have the most statements.
    fn least_digits(self) -> f64 {
        let Bounds { variables, depth, width, .. } = self.bounds;
        let (depth, width) = (f64::from(depth), f64::from(width));
        let full = width.powf(depth);
        let statements = self.def.map_or(full, |blocks| full.min(f64::from(blocks) * (width - 1.0) + 1.0));
        let each = |in_scope| (self.count(Choice::Assign(in_scope)) as f64).log10();
        match self.def {
            None => statements * each(variables),
            // The first statement of an innermost block may find nothing in scope, but the others do.
            Some(_) => (statements - (statements / width).ceil()) * each(1),
        }
    }

    /// How many variables a statement may use.
    fn usable(self, in_scope: u32) -> u32 {
        if self.def.is_some() { in_scope } else { self.bounds.variables }
    }

    /// Whether the variables in scope are always the first names, so that it is enough to count them.
    fn is_canonical(self) -> bool {
        self.def.is_some() || self.comparable
    }

    fn declarable(self, in_scope: u32) -> std::ops::Range<u32> {
        if self.is_canonical() {
            in_scope..self.bounds.variables.min(in_scope + 1)
        } else {
            0..self.bounds.variables
        }
    }

    fn count(self, choice: Choice) -> u64 {
        let lvals = |in_scope| 2 * u64::from(self.usable(in_scope));
        let forms = if self.comparable { 3 } else { 4 };
        let exprs = |in_scope| 2 * (u64::from(self.bounds.integers) + forms * lvals(in_scope));
        match choice {
            Choice::Open | Choice::Close => 1,
            Choice::Declare(in_scope) => {
                exprs(in_scope).saturating_mul(self.declarable(in_scope).len() as u64)
            }
            Choice::Assign(in_scope) => exprs(in_scope).saturating_mul(lvals(in_scope)),
        }
    }

    fn lvals(self, in_scope: u32) -> Vec<Expr> {
        let names = (0..self.usable(in_scope)).map(|index| Expr::name(variable(index)));
        names.flat_map(|name| [name.clone(), Expr::new(ExprKind::Deref(Box::new(name)))]).collect()
    }

    fn exprs(self, in_scope: u32) -> Vec<Expr> {
        let uses = self.lvals(in_scope).into_iter().flat_map(|lval| {
            let borrow = |own| Expr::new(ExprKind::Borrow(Prov::Elided, own, Box::new(lval.clone())));
            let copy = (!self.comparable).then(|| copied(NodeId::default(), lval.clone()));
            [borrow(Ownership::Unique), borrow(Ownership::Shared), lval].into_iter().chain(copy)
        });
        let plain = (0..self.bounds.integers).map(|value| Expr::int(value.into())).chain(uses);
        plain.flat_map(|expr| [expr.clone(), boxed(NodeId::default(), expr)]).collect()
    }
}

impl Grammar for Space {
    type State = Cursor;
    type Choice = Choice;

    fn start(&self) -> Cursor {
        Cursor { open: Vec::new(), blocks: 0 }
    }

    fn choices(&self, cursor: &Cursor) -> Vec<(Choice, u64, Option<Cursor>)> {
        let (statements, in_scope) = cursor.open.last().copied().unwrap_or_default();
        let after = |declared: u32| {
            let mut next = cursor.clone();
            next.open.last_mut().into_iter().for_each(|block| *block = (statements + 1, in_scope + declared));
            next
        };
        let mut choices = Vec::new();
        if statements > 0 {
            let outer = Cursor { open: cursor.open[..cursor.open.len() - 1].to_vec(), ..*cursor };
            choices.push((Choice::Close, Some(outer).filter(|outer| !outer.open.is_empty())));
        }
        if statements < self.bounds.width && !cursor.open.is_empty() {
            choices.push((Choice::Declare(in_scope), Some(after(self.is_canonical().into()))));
            choices.push((Choice::Assign(in_scope), Some(after(0))));
        }
        let may_nest = cursor.open.len() < self.bounds.depth as usize
            && self.def.is_none_or(|most| cursor.blocks < most);
        if statements < self.bounds.width && may_nest {
            let mut inner = after(0);
            inner.open.push((0, in_scope));
            inner.blocks += u32::from(self.def.is_some());
            choices.push((Choice::Open, Some(inner)));
        }
        let counted = choices.into_iter().map(|(choice, next)| (choice, self.count(choice), next));
        counted.filter(|(_, tokens, _)| *tokens > 0).collect()
    }

    fn tokens(&self, choice: &Choice) -> Vec<Token> {
        match *choice {
            Choice::Open => vec![Token::Open],
            Choice::Close => vec![Token::Close],
            Choice::Declare(in_scope) => iproduct!(self.declarable(in_scope), self.exprs(in_scope))
                .map(|(index, value)| declaration(index, Type::Infer, value))
                .collect(),
            Choice::Assign(in_scope) => iproduct!(self.lvals(in_scope), self.exprs(in_scope))
                .map(|(place, value)| assignment(place, value))
                .collect(),
        }
    }
}

impl FromStr for Bounds {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Bounds, &'static str> {
        let numbers = text.split(',').map(|number| number.trim().parse().ok().filter(|&number| number > 0));
        match numbers.collect_tuple() {
            Some((Some(integers), Some(variables), Some(depth), Some(width))) => {
                Ok(Bounds { integers, variables, depth, width })
            }
            _ => Err("give four numbers from 1 up, such as 1,2,2,2: integers, variables, depth and width"),
        }
    }
}

impl fmt::Display for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Bounds { integers, variables, depth, width } = self.bounds;
        write!(f, "P({integers},{variables},{depth},{width})")?;
        self.def.iter().try_for_each(|blocks| write!(f, " def {blocks}"))
    }
}
