//! Scopes: which variables and temporaries end where, on the way out, on a jump and on a panic.

use super::Reducer;
use crate::elaborate::Ty;
use crate::model::oxide::place::Path;
use crate::model::oxide::rule::Rule;
use crate::model::oxide::term::{Kind, Label, Origin, Slot, Term};
use crate::model::oxide::{Difference, types};
use crate::syntax::{NodeId, Site};

/// A scope, by how many are around it.
#[derive(Clone, Copy, Default)]
pub struct ScopeId(usize);

#[derive(Default)]
pub struct Scopes {
    /// What each scope has declared so far, outermost first.
    declared: Vec<Vec<Slot>>,
    /// The one that takes temporaries.
    temporaries: ScopeId,
}

impl Scopes {
    pub fn innermost(&self) -> ScopeId {
        ScopeId(self.declared.len() - 1)
    }

    pub fn declare(&mut self, scope: ScopeId, slot: Slot) {
        self.declared[scope.0].push(slot);
    }
}

/// Where a jump goes, and how many scopes are around that.
#[derive(Clone, Copy)]
pub struct Target {
    pub label: Label,
    depth: usize,
}

impl Reducer<'_> {
    /// A scope for variables that ends with `node`. `inside` may add statements to go before its value.
    pub(super) fn scope(
        &mut self,
        node: NodeId,
        inside: impl FnOnce(&mut Self, &mut Vec<Term>) -> Term,
    ) -> Term {
        self.frame.scopes.declared.push(Vec::new());
        let mut before = Vec::new();
        let value = inside(self, &mut before);
        let after = self.ends(self.frame.scopes.innermost().0, Site::End(node));
        self.frame.scopes.declared.pop();
        self.seq(before, value, after)
    }

    /// A scope that takes the temporaries made inside it too.
    pub(super) fn temporary_scope(
        &mut self,
        node: NodeId,
        inside: impl FnOnce(&mut Self, &mut Vec<Term>) -> Term,
    ) -> Term {
        let own = ScopeId(self.frame.scopes.declared.len());
        let outer = std::mem::replace(&mut self.frame.scopes.temporaries, own);
        let term = self.scope(node, inside);
        self.frame.scopes.temporaries = outer;
        term
    }

    /// Puts `value` in a temporary, which lives to the end of the `extended` scope if there is one.
    pub(super) fn temporary(
        &mut self,
        value: Term,
        extended: Option<ScopeId>,
        before: &mut Vec<Term>,
    ) -> Path {
        let ty = self.instantiate(&value.ty.erased());
        self.hidden_variable(Origin::Temporary, ty, value, extended, before)
    }

    pub(super) fn hidden_variable(
        &mut self,
        origin: Origin,
        ty: Ty,
        value: Term,
        scope: Option<ScopeId>,
        before: &mut Vec<Term>,
    ) -> Path {
        let slot = self.new_slot(None, ty.clone(), origin);
        self.frame.scopes.declare(scope.unwrap_or(self.frame.scopes.temporaries), slot);
        before.push(self.statement(value.node, Rule::Let, Kind::Let(slot, Some(Box::new(value)))));
        Path::variable(slot, ty, true)
    }

    /// Whether a value of `ty` that is abandoned has a destructor that uses a loan.
    pub(super) fn is_watched(&self, ty: &Ty) -> bool {
        self.follows(Difference::DropOrder) && !types::used_by_destructors(self.program, ty).is_empty()
    }

    /// Ends all that the scopes from `depth` inwards have declared, last first.
    fn ends(&mut self, depth: usize, site: Site) -> Vec<Term> {
        let mut ends = Vec::new();
        let slots: Vec<Slot> = self.frame.scopes.declared[depth..].iter().flatten().copied().collect();
        for (count, &slot) in slots.iter().enumerate().rev() {
            ends.push(self.statement(site.node(), Rule::Let, Kind::End(slot, site)));
            if self.tables.slots[slot].needs_drop {
                ends.extend(self.unwinding_without(site.node(), slots.len() - count, false));
            }
        }
        ends
    }

    /// What a panic at `node` would destroy, if that could go wrong in a way that the other ways out could not.
    pub(super) fn unwinding(&mut self, node: NodeId) -> Vec<Term> {
        self.unwinding_without(node, 0, false).into_iter().collect()
    }

    /// The same, at a place from which there may be no other way out.
    pub(super) fn last_unwinding(&mut self, node: NodeId) -> Vec<Term> {
        self.unwinding_without(node, 0, true).into_iter().collect()
    }

    pub(super) fn abort(&mut self, node: NodeId) -> Vec<Term> {
        let mut terms = self.last_unwinding(node);
        terms.push(self.statement(node, Rule::Abort, Kind::Abort));
        terms
    }

    fn unwinding_without(&mut self, node: NodeId, ended: usize, is_last: bool) -> Option<Term> {
        if !self.follows(Difference::DropOrder) {
            return None;
        }
        let declared = self.frame.scopes.declared.iter().flatten().rev().skip(ended).copied();
        let dropped = declared.filter(|&slot| self.tables.slots[slot].needs_drop);
        // A destructor is in danger from what is destroyed before it.
        dropped
            .clone()
            .skip(usize::from(!is_last))
            .find(|&slot| self.tables.slots[slot].destructor.is_some())?;
        let dropped: Vec<Slot> = dropped.collect();
        let end = |slot| self.statement(node, Rule::Abort, Kind::End(slot, node.into()));
        let ends = dropped.into_iter().map(end).collect();
        Some(self.statement(node, Rule::Abort, Kind::Unwind(ends)))
    }

    /// `value`, whose step may panic.
    pub(super) fn may_panic(&mut self, value: Term) -> Term {
        let unwinding = self.unwinding(value.node);
        self.seq(Vec::new(), value, unwinding)
    }

    pub(super) fn new_target(&mut self, ty: Ty) -> Target {
        Target { label: self.tables.labels.push(ty), depth: self.frame.scopes.declared.len() }
    }

    pub(super) fn labelled(
        &mut self,
        node: NodeId,
        rule: Rule,
        ty: Ty,
        inside: impl FnOnce(&mut Self, Target) -> Term,
    ) -> Term {
        let target = self.new_target(ty.clone());
        let body = inside(self, target);
        self.term(node, rule, ty, Kind::Labelled(target.label, Box::new(body)))
    }

    pub(super) fn jump(&mut self, node: NodeId, target: Target, value: Option<Term>) -> Term {
        let value = value.unwrap_or_else(|| self.nothing(node));
        let ends = self.ends(target.depth, node.into());
        let value = self.seq(Vec::new(), value, ends);
        self.statement(node, Rule::Jump, Kind::Jump(target.label, Box::new(value)))
    }

    /// A jump that is taken or not, as `condition` or a pattern decides.
    pub(super) fn jump_unless(&mut self, rule: Rule, condition: Term, target: Target) -> Term {
        let node = condition.node;
        let parts = [condition, self.nothing(node), self.jump(node, target, None)];
        self.statement(node, rule, Kind::Branch(Box::new(parts)))
    }
}
