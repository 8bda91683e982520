//! The two ways in which a temporary outlives its statement: extension by a `let`, and constant promotion.

use super::Builder;
use super::results::results;
use crate::elaborate::library::Lang;
use crate::elaborate::{BorrowCause, Coercion, Construct, Expr, ExprKind, Pattern, PatternKind, TyKind};
use crate::syntax::{BinaryOp, Literal, Ownership};

impl Builder<'_> {
    /// Notes the temporaries of `let pattern = value` that last for the scope at `depth`.
    pub(super) fn extend(&mut self, pattern: &Pattern, value: &Expr, depth: usize) {
        self.extending(value, depth);
        if self.body.is_extending(pattern) {
            self.extended_operand(value, depth);
        }
    }

    /// The Reference's "extending expressions".
    fn extending(&mut self, expr: &Expr, depth: usize) {
        let expr =
            std::iter::successors(Some(expr), |cast| self.typed.cast_operand(cast)).last().unwrap_or(expr);
        let mut recur = |inner: &Expr| self.extending(inner, depth);
        match &expr.kind {
            ExprKind::Borrow(borrow) => {
                recur(&borrow.place);
                if borrow.cause == BorrowCause::Written {
                    self.extended_operand(&borrow.place, depth);
                }
            }
            ExprKind::Deref { base: inner, written: false } | ExprKind::Coerce(_, inner)
                if inner.node == expr.node =>
            {
                recur(inner)
            }
            ExprKind::Tuple(_) | ExprKind::Array(_) | ExprKind::Cast(_) => expr.for_each_child(&mut recur),
            ExprKind::Construct(construct) => construct.fields.iter().for_each(|(_, field)| recur(field)),
            ExprKind::Block(block) => block.tail.iter().for_each(|tail| recur(tail)),
            ExprKind::If { then, otherwise, .. } => {
                [then].into_iter().chain(otherwise).for_each(|arm| recur(arm))
            }
            ExprKind::Match(_, arms) => arms.iter().for_each(|arm| recur(&arm.body)),
            _ => {}
        }
    }

    /// An extended temporary extends the ones that it is a part of, or borrows.
    fn extended_operand(&mut self, expr: &Expr, depth: usize) {
        self.extended.insert(expr.node, depth);
        match &expr.kind {
            ExprKind::Field(base, _)
            | ExprKind::Deref { base, .. }
            | ExprKind::Index(base, _)
            | ExprKind::Slice { base, .. }
            | ExprKind::Coerce(_, base) => self.extended_operand(base, depth),
            ExprKind::Borrow(borrow) => self.extended_operand(&borrow.place, depth),
            _ => {}
        }
    }

    /// Whether a borrow of `place` is of a constant, and may be `'static` (RFC 1414, RFC 3027).
    /// Any part of a constant will do, even at an index that is only known at run time.
    pub(super) fn is_promoted(&self, place: &Expr, own: Ownership) -> bool {
        match &place.kind {
            ExprKind::Field(whole, _) | ExprKind::Index(whole, _) if own == Ownership::Shared => {
                self.is_promoted(whole, own)
            }
            _ => self.is_constant_borrow(place, own),
        }
    }

    fn is_constant_borrow(&self, place: &Expr, own: Ownership) -> bool {
        match own {
            Ownership::Shared => self.is_constant(place),
            Ownership::Unique => matches!(place.ty.kind(), TyKind::Array(_, 0)) && self.is_constant(place),
        }
    }

    /// Whether `expr` cannot fail, reads no variable, and gives a value with no destructor.
    fn is_constant(&self, expr: &Expr) -> bool {
        let mut parts_are = true;
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Function { .. } => return true,
            ExprKind::Call(..) => {
                return self.typed.cast_operand(expr).is_some_and(|it| self.is_constant(it));
            }
            ExprKind::Closure(closure) => return closure.captures.is_empty(),
            // As in rustc, branches are no obstacle if only one of them gives a value.
            ExprKind::Block(_) | ExprKind::If { .. } | ExprKind::Match(..) | ExprKind::Loop(_) => {
                return match results(expr)[..] {
                    [only] => only.is_none_or(|value| self.is_constant(value)),
                    _ => false,
                };
            }
            ExprKind::Borrow(borrow) => {
                return match &borrow.place.kind {
                    ExprKind::Deref { base, .. } => borrow.own == Ownership::Shared && self.is_constant(base),
                    _ => self.is_constant_borrow(&borrow.place, borrow.own),
                };
            }
            ExprKind::Index(base, index) => {
                let in_bounds =
                    |at| matches!(base.ty.kind(), TyKind::Array(_, length) if at < u128::from(*length));
                parts_are = literal(index).is_some_and(in_bounds);
            }
            ExprKind::Binary(BinaryOp::Div | BinaryOp::Rem, _, divisor)
                if literal(divisor).is_none_or(|n| n == 0) =>
            {
                return false;
            }
            ExprKind::Binary(_, left, right) => {
                parts_are = ![left, right].iter().any(|side| matches!(side.ty.kind(), TyKind::Ref(..)));
            }
            ExprKind::Construct(construct) => {
                let Construct { variant, fields, base, .. } = &**construct;
                // A base that gives no field is not read.
                let base = base.iter().filter(|_| fields.len() < self.typed.field_count(&expr.ty, *variant));
                return !self.typed.has_destructor(&expr.ty)
                    && self.typed.lang(&expr.ty) != Some(Lang::Cell)
                    && fields.iter().map(|(_, field)| field).chain(base).all(|part| self.is_constant(part));
            }
            ExprKind::Field(..)
            | ExprKind::Coerce(Coercion::Unsize | Coercion::FnPointer, _)
            | ExprKind::Unary(..)
            | ExprKind::Cast(_)
            | ExprKind::Tuple(_)
            | ExprKind::Array(_)
            | ExprKind::Repeat(..) => {}
            _ => return false,
        }
        expr.for_each_child(&mut |part| parts_are = parts_are && self.is_constant(part));
        parts_are
    }
}

fn literal(expr: &Expr) -> Option<u128> {
    match expr.kind {
        ExprKind::Literal(Literal::Int(value, _)) => Some(value),
        _ => None,
    }
}

/// The strongest way in which `pattern` borrows from the matched place itself.
pub fn borrows(pattern: &Pattern) -> Option<Ownership> {
    let mut found = if let PatternKind::Binding { by_ref, .. } = pattern.kind { by_ref } else { None };
    if !matches!(pattern.kind, PatternKind::Deref(_)) {
        pattern.for_each_child(&mut |child| found = found.max(borrows(child)));
    }
    found
}
