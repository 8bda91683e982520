//! Every program of a space, in a fixed order.
//!
//! A program is a string of [`Token`]s, written from left to right. A [`Grammar`] says which tokens may come next
//! in each of its states, and there are few states, so that a [`Tree`] can count the programs below each. That
//! gives the size of a space at once, and lets a shard start at any program.

mod classes;
mod featherweight;
mod forecast;
mod oxide;
#[cfg(test)]
mod tests;

use std::hash::Hash;
use std::ops::Range;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub use classes::{Census, Counter, MAX_CLASSES, Runs, one_by_one};
pub use featherweight::{Bounds, Space};
pub use forecast::Forecast;
pub use oxide::Core;

use super::term;
use crate::syntax::*;

/// The most states of a grammar that are gone through to learn its size.
const MAX_STATES: usize = 200_000;

#[derive(Clone, Debug)]
pub enum Token {
    Statement(Statement),
    /// `{`. Every program starts with the one of `main`.
    Open,
    /// `if true {`.
    If,
    /// `} else {`.
    Else,
    Close,
}

pub trait Grammar {
    type State: Clone + Eq + Hash;
    /// Some tokens that all lead to one state.
    type Choice;

    fn start(&self) -> Self::State;

    /// Each choice with its number of tokens and its next state, which is `None` at the end of the program.
    fn choices(&self, state: &Self::State) -> Vec<(Self::Choice, u64, Option<Self::State>)>;

    fn tokens(&self, choice: &Self::Choice) -> Vec<Token>;
}

index_vec::define_index_type! {
    struct StateId = u32;
}

/// A grammar with its programs counted.
pub struct Tree<G: Grammar> {
    grammar: G,
    nodes: IndexVec<StateId, Node<G::Choice>>,
    root: StateId,
}

struct Node<C> {
    branches: Vec<Branch<C>>,
    size: u128,
}

struct Branch<C> {
    choice: C,
    tokens: u64,
    next: Option<StateId>,
    /// How many programs go on from each of the tokens.
    stride: u128,
}

impl<C> Branch<C> {
    fn size(&self) -> u128 {
        u128::from(self.tokens) * self.stride
    }
}

impl<G: Grammar> Tree<G> {
    /// `None` if the programs are too many for 128 bits, or the states too many to go through.
    pub fn new(grammar: G) -> Option<Tree<G>> {
        let start = grammar.start();
        let mut tree = Tree { grammar, nodes: IndexVec::new(), root: StateId::new(0) };
        tree.root = tree.grow(start, &mut FxHashMap::default())?;
        Some(tree)
    }

    fn grow(&mut self, state: G::State, known: &mut FxHashMap<G::State, StateId>) -> Option<StateId> {
        if let Some(&id) = known.get(&state) {
            return Some(id);
        }
        let mut node = Node { branches: Vec::new(), size: 0 };
        for (choice, tokens, next) in self.grammar.choices(&state) {
            let next = match next {
                Some(next) => Some(self.grow(next, known)?),
                None => None,
            };
            let stride = next.map_or(1, |next| self.nodes[next].size);
            let size = stride.checked_mul(tokens.into())?;
            node.size = node.size.checked_add(size)?;
            node.branches.extend((size > 0).then_some(Branch { choice, tokens, next, stride }));
        }
        let id = self.nodes.push(node);
        known.insert(state, id);
        (known.len() <= MAX_STATES).then_some(id)
    }

    pub fn size(&self) -> u128 {
        self.nodes[self.root].size
    }

    /// The programs whose numbers are in `range`.
    pub fn programs(&self, range: Range<u128>) -> impl Iterator<Item = Program> + '_ {
        // Neighbours share all but their last tokens, so each place in the program keeps its latest choice.
        let mut latest: Vec<((StateId, usize), Vec<Token>)> = Vec::new();
        range.map(move |mut number| {
            let (mut state, mut picks) = (Some(self.root), Vec::new());
            while let Some(id) = state {
                let (branches, mut index) = (&self.nodes[id].branches, 0);
                while number >= branches[index].size() {
                    number -= branches[index].size();
                    index += 1;
                }
                let Branch { choice, next, stride, .. } = &branches[index];
                if latest.get(picks.len()).is_none_or(|(branch, _)| *branch != (id, index)) {
                    latest.truncate(picks.len());
                    latest.push(((id, index), self.grammar.tokens(choice)));
                }
                picks.push((number / stride) as usize);
                (state, number) = (*next, number % stride);
            }
            assemble(latest.iter().zip(picks).map(|((_, tokens), pick)| &tokens[pick]))
        })
    }
}

fn assemble<'t>(tokens: impl Iterator<Item = &'t Token>) -> Program {
    let mut tokens = tokens.skip(1);
    let mut program = Program {
        functions: vec![term::function("main", Vec::new(), block(&mut tokens).0)],
        ..Program::default()
    };
    program.number();
    program
}

/// The rest of a block, and whether an `else` follows it.
fn block<'t>(tokens: &mut impl Iterator<Item = &'t Token>) -> (Block, bool) {
    let mut statements = Vec::new();
    loop {
        statements.push(match tokens.next() {
            Some(Token::Statement(statement)) => statement.clone(),
            Some(Token::Open) => statement(ExprKind::Block(None, block(tokens).0)),
            Some(Token::If) => {
                let (then, has_else) = block(tokens);
                let otherwise = has_else.then(|| Box::new(Expr::new(ExprKind::Block(None, block(tokens).0))));
                let condition = Box::new(Expr::new(ExprKind::Literal(Literal::Bool(true))));
                statement(ExprKind::If { condition, then, otherwise })
            }
            end @ (Some(Token::Else | Token::Close) | None) => {
                return (Block { statements, ..Block::default() }, matches!(end, Some(Token::Else)));
            }
        });
    }
}

fn statement(kind: ExprKind) -> Statement {
    Statement::new(StatementKind::Expr(Expr::new(kind)))
}

/// `x`, `y`, `z`, `v3`, `v4`, …
fn variable(index: u32) -> Name {
    ["x", "y", "z"].get(index as usize).map_or_else(|| format!("v{index}").into(), |&name| name.into())
}

fn declaration(index: u32, ty: Type, value: Expr) -> Token {
    let pattern = Pattern::binding(variable(index), BindingMode::Mutable);
    let binding = Let { pattern, ty, value: Some(value), otherwise: None };
    Token::Statement(Statement::new(StatementKind::Let(Box::new(binding))))
}

fn assignment(place: Expr, value: Expr) -> Token {
    Token::Statement(statement(ExprKind::Assign { op: None, place: Box::new(place), value: Box::new(value) }))
}
