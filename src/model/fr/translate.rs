//! Section 5.3.1: the Rust that stands for a program of the calculus.
//!
//! A borrow in the calculus lasts to the end of its variable's block, and one in Rust only to its last use. So
//! each block ends with a use of its variables that are live, last first:
//!
//! ```text
//! { let mut x = 0; let mut y = &mut x; x = 1; }   ⟹   fn main() { let mut x = 0; let mut y = &mut x; x = 1; y; x; }
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Copies, Rules, derive};
use crate::model::Verdict;
use crate::syntax::featherweight::{self, LVal, Path, Term, TermKind, Var, copied_place, paths_conflict};
use crate::syntax::walk::edit::{self, Visitor};
use crate::syntax::*;

/// A program as Rust, and the calculus's verdict on it with copy inference.
pub struct Translation {
    /// Not numbered: each node has the name of the one that it came from.
    pub program: Program,
    pub verdict: Verdict,
}

impl Translation {
    /// Numbers the program, and places its nodes in `source`, which is the text of the original.
    pub fn placed_in(mut self, source: &Source) -> (Program, Source) {
        struct Placer<'s>(&'s Source, Source, u32);
        impl Visitor for Placer<'_> {
            fn id(&mut self, id: &mut NodeId) {
                let span = self.0.span(std::mem::replace(id, NodeId(self.2)).into());
                self.1.place(*id, span);
                self.2 += 1;
            }
        }
        let mut placer = Placer(source, Source::new(source.text.clone()), 0);
        edit::program(&mut placer, &mut self.program);
        (self.program, placer.1)
    }
}

pub fn translate(program: &Program) -> Result<Translation, Unsupported> {
    let view = featherweight::Program::of(program)?;
    let (verdict, copyable) = derive(&view, Rules { copies: Copies::Inferred, ..Rules::default() });
    let mut liveness = Liveness { copyable: copyable.into_iter().collect(), ..Liveness::default() };
    view.functions
        .iter()
        .map(|function| &function.body)
        .chain([&view.main])
        .for_each(|body| liveness.block(body));
    let mut holder = String::from("value");
    while view.names.iter().any(|name| *name == holder) {
        holder.push('_');
    }
    let mut program = program.clone();
    edit::program(&mut Translator { view: &view, liveness, holder: holder.into() }, &mut program);
    Ok(Translation { program, verdict })
}

/// A variable is dead from a move out of it to the next assignment. A use that the derivation does not reach
/// counts as a move.
#[derive(Default)]
struct Liveness {
    copyable: FxHashSet<NodeId>,
    /// The variables in scope, and the paths that have been moved out of each.
    scope: Vec<(Var, Vec<Path>)>,
    /// For each block, the variables of its own that are live at its end, last first.
    live: FxHashMap<NodeId, Vec<Var>>,
}

impl Liveness {
    fn block(&mut self, block: &featherweight::Block) {
        let outer = self.scope.len();
        block.terms.iter().for_each(|term| self.term(term));
        let (mut live, mut hidden) = (Vec::new(), FxHashSet::default());
        for (var, moved) in self.scope.drain(outer..).rev() {
            if hidden.insert(var) && moved.is_empty() {
                live.push(var);
            }
        }
        self.live.insert(block.id, live);
    }

    fn term(&mut self, term: &Term) {
        match &term.kind {
            TermKind::Block(block) => return self.block(block),
            TermKind::If(condition, then, otherwise) => return self.conditional(condition, then, otherwise),
            _ => term.children().for_each(|child| self.term(child)),
        }
        match &term.kind {
            TermKind::Declare(var, _) => self.scope.push((*var, Vec::new())),
            TermKind::Move(lval) if !self.copyable.contains(&term.id) => {
                self.update(lval, |moved| moved.push(lval.path.clone()));
            }
            TermKind::Assign(lval, _) => {
                self.update(lval, |moved| moved.retain(|path| !paths_conflict(path, &lval.path)))
            }
            _ => {}
        }
    }

    fn conditional(
        &mut self,
        condition: &Term,
        then: &featherweight::Block,
        otherwise: &featherweight::Block,
    ) {
        self.term(condition);
        let before = self.scope.clone();
        self.block(then);
        let after_first = std::mem::replace(&mut self.scope, before);
        self.block(otherwise);
        for ((_, moved), (_, also)) in self.scope.iter_mut().zip(after_first) {
            moved.extend(also);
            moved.sort();
            moved.dedup();
        }
    }

    fn update(&mut self, lval: &LVal, change: impl FnOnce(&mut Vec<Path>)) {
        if let Some((_, moved)) = self.scope.iter_mut().rfind(|(var, _)| *var == lval.var) {
            change(moved);
        }
    }
}

struct Translator<'v> {
    view: &'v featherweight::Program,
    liveness: Liveness,
    /// A name that the program does not use, for a block's value.
    holder: Name,
}

impl Translator<'_> {
    fn hold(&self, value: Expr) -> Statement {
        let id = value.id;
        let pattern = Pattern { id, ..Pattern::binding(self.holder.clone(), BindingMode::Plain) };
        let binding = Let { pattern, ty: Type::Infer, value: Some(value), otherwise: None };
        Statement { id, kind: StatementKind::Let(Box::new(binding)) }
    }

    /// A block that uses the value of `expr` after `expr` has ended, as T-Block supposes that something will.
    fn consume(&self, expr: Expr) -> Block {
        let id = expr.id;
        Block { id, statements: vec![self.hold(expr), mention(id, &self.holder)], ..Block::default() }
    }
}

fn mention(id: NodeId, name: &Name) -> Statement {
    Statement { id, kind: StatementKind::Expr(Expr { id, ..Expr::name(name.clone()) }) }
}

impl Visitor for Translator<'_> {
    fn function(&mut self, function: &mut Function) {
        edit::function(self, function);
        if function.name == "main" && function.body.tail.is_some() {
            let body = std::mem::take(&mut function.body);
            function.body = self.consume(Expr { id: body.id, kind: ExprKind::Block(None, body) });
        }
    }

    fn block(&mut self, block: &mut Block) {
        edit::block(self, block);
        let live = self.liveness.live.remove(&block.id).unwrap_or_default();
        if let Some(tail) = block.tail.take_if(|_| !live.is_empty()) {
            block.tail = Some(Box::new(Expr { id: tail.id, ..Expr::name(self.holder.clone()) }));
            block.statements.push(self.hold(*tail));
        }
        block.statements.extend(live.into_iter().map(|var| mention(block.id, &self.view.names[var])));
    }

    fn statement(&mut self, statement: &mut Statement) {
        edit::statement(self, statement);
        if let StatementKind::Expr(expr) = &mut statement.kind
            && let ExprKind::Block(_, block) | ExprKind::If { then: block, .. } = &expr.kind
            && block.tail.is_some()
        {
            expr.kind = ExprKind::Block(None, self.consume(expr.clone()));
        }
    }

    /// Rust copies what has copy semantics unasked. Any other copy stays `*&w`, which Rust refuses too.
    fn expr(&mut self, expr: &mut Expr) {
        match copied_place(expr).filter(|_| self.liveness.copyable.contains(&expr.id)) {
            Some(place) => expr.kind = place.kind.clone(),
            None => edit::expr(self, expr),
        }
    }
}
