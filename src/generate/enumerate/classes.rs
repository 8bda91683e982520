//! Table 1 of the Featherweight Rust paper: the typing rules against the reductions, on a whole space.
//!
//! What becomes of a program depends on its prefix only through the state of the grammar, the environment and the
//! store. So the programs that go on from each such class are counted once, and the count is used for every prefix
//! in the class. `{ let mut x = 0; x = 1; …` and `{ let mut x = 1; x = !x; …` are one class. A prefix that is both
//! ill typed and has faulted needs no look at what follows, and most are.

use std::hash::{Hash, Hasher};
use std::iter::Sum;
use std::ops::{Add, Range};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::featherweight::{Choice, Space};
use super::{Branch, Grammar, StateId, Token, Tree, assemble};
use crate::model::Verdict;
use crate::model::fr::{self, End, Prefix, Rules};
use crate::syntax::Program;
use crate::syntax::featherweight::{self, Term};

/// How many classes are kept, at most. That takes about 1.5 GB.
pub const MAX_CLASSES: usize = 7_000_000;

/// A row of Table 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Census {
    pub size: u128,
    pub valid: u128,
    pub invalid: u128,
    /// Ill typed, and runs without a fault.
    pub false_pos: u128,
    /// Well typed, and faults.
    pub false_neg: u128,
}

#[derive(Debug, thiserror::Error)]
#[error("its prefixes fall into more than {MAX_CLASSES} classes, which is all that fit in memory")]
pub struct TooManyClasses;

/// Which programs are run. The ill-typed ones matter only to `false_pos`, and make most of the classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runs {
    All,
    /// [`Census::false_pos`] then means nothing.
    WellTyped,
}

pub struct Counter<'t> {
    runs: Runs,
    pub(super) tree: &'t Tree<Space>,
    /// The statements of each choice, as the calculus sees them.
    pub(super) statements: FxHashMap<Choice, Rc<[Term]>>,
    /// The counts of `valid`, `false_pos` and `false_neg`; the rest follow from the state's size.
    counted: FxHashMap<Box<[u8]>, [u128; 3]>,
}

/// Checks and runs one program from its start. This is the test of [`Counter`].
pub fn one_by_one(program: &Program) -> Census {
    let program = view(program);
    let has_faulted = !matches!(fr::run(&program, u64::MAX, false).end, End::Value(_));
    Census::of(1, fr::check(&program, Rules::default()) == Verdict::Accept, has_faulted)
}

fn view(program: &Program) -> featherweight::Program {
    featherweight::Program::of(program).expect("the spaces keep to the calculus")
}

impl<'t> Counter<'t> {
    pub fn new(tree: &'t Tree<Space>, runs: Runs) -> Counter<'t> {
        let branches = tree.nodes.iter().flat_map(|node| &node.branches);
        let choices: FxHashMap<Choice, u64> = branches.map(|branch| (branch.choice, branch.tokens)).collect();
        let choices = Vec::from_iter(
            choices.into_iter().filter(|(choice, _)| !matches!(choice, Choice::Open | Choice::Close)),
        );
        // As one program, so that a name is the same variable in all of them.
        let tokens: Vec<Token> = choices.iter().flat_map(|(choice, _)| tree.grammar.tokens(choice)).collect();
        let mut terms = view(&assemble([Token::Open].iter().chain(&tokens))).main.terms.into_iter();
        let statements =
            choices.iter().map(|&(choice, count)| (choice, terms.by_ref().take(count as usize).collect()));
        Counter { runs, tree, statements: statements.collect(), counted: FxHashMap::default() }
    }

    /// Counts the programs whose numbers are in `range`. Calls `tick` for each new class.
    pub fn count(&mut self, range: Range<u128>, tick: &dyn Fn()) -> Result<Census, TooManyClasses> {
        self.count_from(Some(self.tree.root), &Prefix::default(), range, tick)
    }

    /// `range` numbers the programs that go on from `state`.
    fn count_from(
        &mut self,
        state: Option<StateId>,
        prefix: &Prefix,
        range: Range<u128>,
        tick: &dyn Fn(),
    ) -> Result<Census, TooManyClasses> {
        let size = range.end - range.start;
        let Some(state) = state.filter(|_| !self.is_settled(prefix)) else {
            return Ok(Census::of(size, prefix.is_well_typed(), prefix.has_faulted()));
        };
        if size < self.tree.nodes[state].size || self.only_closes(state) {
            return self.count_branches(state, prefix, range, tick);
        }
        let class = class_of(state, prefix);
        if let Some(&[valid, false_pos, false_neg]) = self.counted.get(&*class) {
            return Ok(Census { size, valid, invalid: size - valid, false_pos, false_neg });
        }
        let census = self.count_branches(state, prefix, range, tick)?;
        if self.counted.len() == MAX_CLASSES {
            return Err(TooManyClasses);
        }
        self.counted.insert(class.into(), [census.valid, census.false_pos, census.false_neg]);
        tick();
        Ok(census)
    }

    fn count_branches(
        &mut self,
        state: StateId,
        prefix: &Prefix,
        range: Range<u128>,
        tick: &dyn Fn(),
    ) -> Result<Census, TooManyClasses> {
        let (mut census, mut start) = (Census::default(), 0);
        for branch in &self.tree.nodes[state].branches {
            for next in self.successors(branch, prefix) {
                let within = |bound: u128| bound.clamp(start, start + branch.stride) - start;
                let part = within(range.start)..within(range.end);
                if !part.is_empty() {
                    census = census + self.count_from(branch.next, &next, part, tick)?;
                }
                start += branch.stride;
            }
        }
        Ok(census)
    }

    /// The prefix after each token of `branch`.
    pub(super) fn successors<'p>(
        &self,
        branch: &Branch<Choice>,
        prefix: &'p Prefix,
    ) -> impl Iterator<Item = Prefix> + use<'p> {
        let (choice, statements) = (branch.choice, self.statements.get(&branch.choice).cloned());
        (0..branch.tokens as usize).map(move |index| match &statements {
            Some(statements) => prefix.then(&statements[index]),
            None if choice == Choice::Open => prefix.open(),
            None => prefix.close(),
        })
    }

    /// Whether nothing that follows can change how the program counts.
    pub(super) fn is_settled(&self, prefix: &Prefix) -> bool {
        !prefix.is_well_typed() && (prefix.has_faulted() || self.runs == Runs::WellTyped)
    }

    /// Whether a `}` must come next, which is less work than keeping a class.
    pub(super) fn only_closes(&self, state: StateId) -> bool {
        matches!(self.tree.nodes[state].branches[..], [Branch { choice: Choice::Close, .. }])
    }
}

pub(super) fn class_of(state: StateId, prefix: &Prefix) -> Vec<u8> {
    let mut key = Transcript(Vec::with_capacity(64));
    state.hash(&mut key);
    prefix.hash_class(&mut key);
    key.0
}

/// Keeps all that it is fed, so that unlike a hash it never confuses two classes. A small number takes one byte.
struct Transcript(Vec<u8>);

impl Hasher for Transcript {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
    }

    fn write_u32(&mut self, number: u32) {
        self.write_usize(number as usize);
    }

    fn write_usize(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn finish(&self) -> u64 {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, &self.0)
    }
}

impl Census {
    /// So many programs that fare alike.
    fn of(size: u128, is_well_typed: bool, has_faulted: bool) -> Census {
        let only_if = |holds: bool| if holds { size } else { 0 };
        Census {
            size,
            valid: only_if(is_well_typed),
            invalid: only_if(!is_well_typed),
            false_pos: only_if(!is_well_typed && !has_faulted),
            false_neg: only_if(is_well_typed && has_faulted),
        }
    }
}

impl Add for Census {
    type Output = Census;

    fn add(self, other: Census) -> Census {
        Census {
            size: self.size + other.size,
            valid: self.valid + other.valid,
            invalid: self.invalid + other.invalid,
            false_pos: self.false_pos + other.false_pos,
            false_neg: self.false_neg + other.false_neg,
        }
    }
}

impl Sum for Census {
    fn sum<I: Iterator<Item = Census>>(parts: I) -> Census {
        parts.fold(Census::default(), Add::add)
    }
}
