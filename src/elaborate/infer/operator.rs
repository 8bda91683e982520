//! Operators, assignment and casts.

use super::{Expect, Infer, Need, Unknown};
use crate::elaborate::library::Lang;
use crate::elaborate::{BorrowCause, Contents, Expr, ExprKind, Ty, TyKind};
use crate::syntax::{self, BinaryOp, LazyOp, Literal, NodeId, Ownership, Trait, Type, UnaryOp};

impl Infer<'_> {
    pub(super) fn assign(
        &mut self,
        node: NodeId,
        op: Option<BinaryOp>,
        place: &syntax::Expr,
        value: &syntax::Expr,
    ) -> Expr {
        let place = self.expr(place, &Expect::Nothing);
        match place.kind {
            ExprKind::Tuple(_) | ExprKind::Array(_) | ExprKind::Construct(_) => {
                return self.unsupported(node, "a destructuring assignment".into());
            }
            _ if !place.is_place() => return self.error_about(&place.ty, node, "is no place to assign to"),
            _ => self.require(&place.ty, Need::Trait(Trait::Sized), node),
        }
        let value = match op {
            None => self.coerced(value, &place.ty),
            Some(op) => {
                let mut value = self.operand(value);
                if let Some(referent) = self.shared_referent(&value.ty) {
                    value = value.dereferenced(&[referent]);
                }
                self.arithmetic(node, op, &place.ty, &value.ty);
                value
            }
        };
        Expr {
            node,
            ty: Ty::unit(),
            kind: ExprKind::Assign { op, place: Box::new(place), value: Box::new(value) },
        }
    }

    pub(super) fn unary(&mut self, node: NodeId, op: UnaryOp, operand: &syntax::Expr) -> Expr {
        let mut operand = self.operand(operand);
        if let Some(referent) = self.shared_referent(&operand.ty) {
            operand = operand.dereferenced(&[referent]);
        }
        self.require(&operand.ty, if op == UnaryOp::Neg { Need::Signed } else { Need::Scalar }, node);
        Expr { node, ty: operand.ty.clone(), kind: ExprKind::Unary(op, Box::new(operand)) }
    }

    pub(super) fn binary(
        &mut self,
        node: NodeId,
        op: BinaryOp,
        left: &syntax::Expr,
        right: &syntax::Expr,
    ) -> Expr {
        let mut left = self.operand(left);
        let mut right = if self.compares_with_its_own_kind(op, &left.ty) {
            self.coerced(right, &self.table.deep(&left.ty).erased())
        } else {
            self.operand(right)
        };
        let ty = if !op.is_comparison() {
            let [a, b] =
                [&left.ty, &right.ty].map(|ty| self.shared_referent(ty).unwrap_or_else(|| ty.clone()));
            self.arithmetic(node, op, &a, &b);
            a
        } else if [&left.ty, &right.ty].into_iter().all(|ty| self.may_be_scalar(ty)) {
            if self.table.unknown(&left.ty) == Some(Unknown::Diverging) {
                self.problems.error(node, "the left side of a comparison has no type, since it diverges");
            }
            self.equate(&right.ty, &left.ty, right.node);
            self.require(&left.ty, Need::Scalar, node);
            Ty::bool()
        } else {
            self.comparable(node, op, &left.ty, &right.ty);
            [left, right] =
                [left, right].map(|side| side.borrowed(Ownership::Shared, BorrowCause::Operand, false));
            Ty::bool()
        };
        Expr { node, ty, kind: ExprKind::Binary(op, Box::new(left), Box::new(right)) }
    }

    /// Whether the library has `op` for `left` against that same type only, so that the right side is a coercion site.
    fn compares_with_its_own_kind(&self, op: BinaryOp, left: &Ty) -> bool {
        let left = self.table.shallow(left);
        op.is_comparison()
            && match left.kind() {
                TyKind::Ref(..) => !matches!(op, BinaryOp::Eq | BinaryOp::Ne),
                TyKind::Tuple(_) => true,
                TyKind::Adt(..) => !matches!(self.typed.lang(&left), Some(Lang::Vec | Lang::String)),
                _ => false,
            }
    }

    pub(super) fn lazy(
        &mut self,
        node: NodeId,
        op: LazyOp,
        left: &syntax::Expr,
        right: &syntax::Expr,
        side: fn(&mut Self, &syntax::Expr) -> Expr,
    ) -> Expr {
        let left = side(self, left);
        let diverges = self.diverges;
        let right = side(self, right);
        self.diverges = diverges;
        Expr { node, ty: Ty::bool(), kind: ExprKind::Lazy(op, Box::new(left), Box::new(right)) }
    }

    pub(super) fn cast(&mut self, node: NodeId, operand: &syntax::Expr, target: &Type) -> Expr {
        let ty = self.resolver(node).ty(target);
        match ty.kind() {
            TyKind::Int(_) => {}
            // An item or a closure is converted, which gives a value. Anything else might stay a place.
            TyKind::FnPointer(_) if !ty.has(Contents::WRITTEN_REGIONS) && self.is_function(operand) => {
                return self.coerced(operand, &ty);
            }
            TyKind::FnPointer(_) | TyKind::Ref(..) => return self.ascribed(node, operand, target),
            _ => return self.unsupported(node, "a cast to a type other than an integer or a pointer".into()),
        }
        let operand = self.expr(operand, &Expect::Nothing);
        let operand = if is_bare_literal(&operand) || operand.ty.is_never() {
            self.coerce(operand, &ty)
        } else {
            operand
        };
        if !self.may_be_scalar(&operand.ty) {
            return self.unsupported(node, "a cast from a type other than an integer or `bool`".into());
        }
        self.require(&operand.ty, Need::Scalar, node);
        Expr { node, ty, kind: ExprKind::Cast(Box::new(operand)) }
    }

    fn is_function(&self, expr: &syntax::Expr) -> bool {
        match &expr.kind {
            syntax::ExprKind::Name(name) => self.variable(name).is_none(),
            kind => matches!(kind, syntax::ExprKind::Path(_) | syntax::ExprKind::Closure(_)),
        }
    }

    /// An operand, which may diverge and then takes its type from the other one.
    fn operand(&mut self, operand: &syntax::Expr) -> Expr {
        let ty = self.fresh();
        self.coerced(operand, &ty)
    }

    fn may_be_scalar(&self, ty: &Ty) -> bool {
        matches!(
            self.table.shallow(ty).kind(),
            TyKind::Bool | TyKind::Int(_) | TyKind::Infer(_) | TyKind::Error
        )
    }

    fn shared_referent(&self, ty: &Ty) -> Option<Ty> {
        match self.table.shallow(ty).kind() {
            TyKind::Ref(_, Ownership::Shared, referent) => Some(referent.clone()),
            _ => None,
        }
    }

    fn arithmetic(&mut self, node: NodeId, op: BinaryOp, left: &Ty, right: &Ty) {
        if self.typed.lang(&self.table.shallow(left)) == Some(Lang::String) {
            self.problems.unsupported(node, "an operator on strings");
        }
        // An operator has several implementations, so it does not say what type a diverging operand has.
        if [left, right].into_iter().any(|side| self.table.unknown(side) == Some(Unknown::Diverging)) {
            self.problems
                .error(node, format!("an operand of `{}` has no type, since it diverges", op.symbol()));
        }
        if !matches!(op, BinaryOp::Shl | BinaryOp::Shr) {
            self.equate(right, left, node);
        }
        let on_bits = matches!(op, BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor);
        for side in [left, right] {
            if !on_bits && *self.table.shallow(side).kind() == TyKind::Bool {
                self.error_about(side, node, &format!("has no operator `{}`", op.symbol()));
            }
            self.require(side, Need::Scalar, node);
        }
    }

    fn comparable(&mut self, node: NodeId, op: BinaryOp, left: &Ty, right: &Ty) {
        let (mut left, mut right) = (self.table.shallow(left), self.table.shallow(right));
        while let (TyKind::Ref(_, _, a), TyKind::Ref(_, _, b)) = (left.kind(), right.kind()) {
            (left, right) = (self.table.shallow(a), self.table.shallow(b));
        }
        if !self.table.unify(&left, &right) {
            // The library compares some unlike types, such as a `String` and a `&str`.
            if self.may_be_scalar(&left) || self.may_be_scalar(&right) {
                self.mismatch(&right, &left, node);
            } else {
                self.problems.unsupported(node, "a comparison of two different types");
            }
        } else if matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
            self.require(&left, Need::Trait(Trait::PartialEq), node);
        } else if !self.may_be_scalar(&left) {
            self.problems.unsupported(node, "an ordering of values other than integers");
        }
    }
}

/// Whether `expr` is an integer without a suffix, below nothing but `-`, `!` and blocks. A cast gives that its type.
fn is_bare_literal(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(literal) => matches!(literal, Literal::Int(_, None)),
        ExprKind::Unary(_, operand) => is_bare_literal(operand),
        ExprKind::Block(block) => block.tail.as_deref().is_some_and(is_bare_literal),
        _ => false,
    }
}
