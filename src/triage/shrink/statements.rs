//! Deleting statements, lifting them out of blocks, and doing without variables.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Shrinker;
use super::facts::Facts;
use super::visit::*;
use crate::syntax::walk::edit::{self, Visitor};
use crate::syntax::*;

/// In a block of at most this many statements every pair is tried, for those that can only go together.
const FEW: usize = 8;

pub fn delete_ranges(shrinker: &mut Shrinker) {
    let mut blocks = Vec::new();
    each_block(shrinker.program, |block| {
        blocks.push((block.id, block.statements.len(), block.tail.is_some()))
    });
    let longest = blocks.iter().map(|(_, length, _)| *length).max().unwrap_or(0);
    let widths =
        std::iter::successors(Some(longest.next_power_of_two()), |width| (*width > 1).then_some(width / 2));
    for (width, &(block, length, _)) in widths.cartesian_product(&blocks) {
        for start in (0..length).step_by(width).filter(|_| width < 2 * length) {
            delete(shrinker, block, |index| (start..start + width).contains(&index));
        }
    }
    for (block, length, has_tail) in blocks {
        (1..length).for_each(|start| delete(shrinker, block, |index| index >= start));
        for (first, second) in
            (0..length).cartesian_product(0..length).filter(|(a, b)| a < b && length <= FEW)
        {
            delete(shrinker, block, |index| index == first || index == second);
        }
        if has_tail {
            shrinker.offer(|program| edit_block(program, block, |block| block.tail = None));
        }
    }
}

fn delete(shrinker: &mut Shrinker, block: NodeId, is_deleted: impl Fn(usize) -> bool) {
    let facts = shrinker.facts;
    shrinker.offer(|program| {
        edit_block(program, block, |block| {
            let (gone, kept): (Vec<_>, Vec<_>) =
                block.statements.drain(..).enumerate().partition(|(index, _)| is_deleted(*index));
            block.statements = kept.into_iter().map(|(_, statement)| statement).collect();
            purge(block, facts, gone.iter().flat_map(|(_, statement)| bound(statement)).collect());
        });
    });
}

/// Deletes the innermost statements that depend on a name in `gone`, and so on for the variables that they bind.
pub fn purge(term: &mut impl Term, facts: &Facts, gone: FxHashSet<Name>) {
    if !gone.is_empty() {
        term.edit(&mut Purge { facts, gone });
    }
}

struct Purge<'a> {
    facts: &'a Facts,
    gone: FxHashSet<Name>,
}

impl Purge<'_> {
    fn depends(&self, term: &impl Term) -> bool {
        mentions(term).iter().any(|name| self.gone.contains(name))
    }

    fn result(&mut self, result: &mut Expr) {
        if self.depends(result)
            && let Some(value) = self.facts.stand_in(result.id)
        {
            *result = value;
        }
    }
}

impl Visitor for Purge<'_> {
    fn block(&mut self, block: &mut Block) {
        block.statements.retain_mut(|statement| {
            self.statement(statement);
            let depends = self.depends(statement);
            if depends {
                self.gone.extend(bound(statement));
            }
            !depends
        });
        if let Some(tail) = &mut block.tail {
            self.expr(tail);
            self.result(tail);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        edit::expr(self, expr);
        match &mut expr.kind {
            ExprKind::Match(_, arms) => arms.iter_mut().for_each(|arm| self.result(&mut arm.body)),
            ExprKind::If { condition, .. } => self.result(condition),
            _ => {}
        }
    }
}

/// Moves the statements of a nested block out in front of the statement or tail that holds it.
pub fn hoist(shrinker: &mut Shrinker) {
    each_block(shrinker.program, |outer| {
        let holders = outer.statements.iter().map(value_of).chain([outer.tail.as_deref()]);
        for (index, holder) in holders.enumerate().filter_map(|(index, holder)| Some((index, holder?))) {
            for (nested, inner) in nested_blocks(holder) {
                shrinker.offer(|program| {
                    edit_block(program, outer.id, |outer| splice(outer, index, nested, inner))
                });
            }
        }
    });
}

fn value_of(statement: &Statement) -> Option<&Expr> {
    match &statement.kind {
        StatementKind::Expr(expr) => Some(expr),
        StatementKind::Let(binding) => binding.value.as_ref(),
    }
}

/// The outermost expressions in `holder` that hold blocks, each with a block that could stand for it.
fn nested_blocks(holder: &Expr) -> Vec<(NodeId, Block)> {
    let own = super::exprs::bodies(holder);
    if own.is_empty() {
        return children(holder).iter().flat_map(nested_blocks).collect();
    }
    let as_block = |body: Expr| match body.kind {
        ExprKind::Block(None, block) => block,
        _ => block_of(Vec::new(), Some(body)),
    };
    own.into_iter().map(|body| (holder.id, as_block(body))).collect()
}

fn splice(outer: &mut Block, index: usize, nested: NodeId, inner: Block) {
    let is_whole =
        |statement: &Statement| matches!(&statement.kind, StatementKind::Expr(expr) if expr.id == nested);
    match inner.tail {
        None if outer.statements.get(index).is_some_and(is_whole) => remove(&mut outer.statements, index),
        None if outer.tail.as_ref().is_some_and(|tail| tail.id == nested) => outer.tail = None,
        tail => edit_expr(outer, nested, |expr| *expr = tail.map_or_else(unit, |tail| *tail)),
    }
    outer.provs.extend(inner.provs);
    outer.statements.splice(index..index, inner.statements);
}

pub fn eliminate_variables(shrinker: &mut Shrinker) {
    let facts = shrinker.facts;
    each_block(shrinker.program, |block| {
        for (index, statement) in block.statements.iter().enumerate() {
            let StatementKind::Let(binding) = &statement.kind else { continue };
            let mut offer = |change: &dyn Fn(&mut Block)| {
                shrinker.offer(|program| edit_block(program, block.id, change));
            };
            if let Some(value) = &binding.value {
                offer(&|block| {
                    block.statements[index] = discarded(value.clone());
                    purge(block, facts, bound(&binding.pattern));
                });
                offer(&|block| take_apart(block, index, binding, value));
            }
            let PatternKind::Binding { name, .. } = &binding.pattern.kind else { continue };
            for value in binding.value.iter().cloned().chain(facts.stand_in(binding.pattern.id)) {
                offer(&|block| inline(block, index, name, &value));
            }
            offer(&|block| declare_at_assignment(block, index, name, binding));
        }
    });
}

fn inline(block: &mut Block, index: usize, variable: &Name, value: &Expr) {
    block.statements.remove(index);
    let ExprKind::Borrow(_, _, place) = &value.kind else { return substitute(block, variable, value) };
    edit_exprs(block, |expr| {
        if matches!(&expr.kind, ExprKind::Deref(inner) if inner.kind == ExprKind::Name(variable.clone())) {
            *expr = (**place).clone();
        }
    });
    substitute(block, variable, value);
}

/// `let (a, b) = (x, y);` becomes a `let` for each part that is used.
fn take_apart(block: &mut Block, index: usize, whole: &Let, value: &Expr) {
    if let (PatternKind::Tuple(parts), ExprKind::Tuple(values))
    | (PatternKind::Slice(parts), ExprKind::Array(values)) = (&whole.pattern.kind, &value.kind)
    {
        let used = parts.iter().zip(values).filter(|(part, _)| !bound(*part).is_empty());
        let lets = used.map(|(part, value)| binding(part.clone(), Type::Infer, value.clone()));
        block.statements.splice(index..=index, lets);
    }
}

/// `let x = a; …; x = b;` becomes `…; let x = b;`.
fn declare_at_assignment(block: &mut Block, index: usize, variable: &Name, declaration: &Let) {
    let assigned = |statement: &Statement| match &value_of(statement)?.kind {
        ExprKind::Assign { op: None, place, value } if place.kind == ExprKind::Name(variable.clone()) => {
            Some((**value).clone())
        }
        _ => None,
    };
    if let Some((later, value)) =
        block.statements.iter().enumerate().find_map(|(at, it)| Some((at, assigned(it)?)))
    {
        block.statements[later] = binding(declaration.pattern.clone(), declaration.ty.clone(), value);
        block.statements.remove(index);
    }
}
