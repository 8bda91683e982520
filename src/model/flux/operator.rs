//! Operators, which the calculus has only in its logic. Each is typed as a function whose result has that index.

use super::context::{Checker, Demand, Judged, unsupported};
use super::expr::Within;
use super::logic;
use super::types::{Base, Type};
use crate::elaborate::{Expr, Ty, TyKind};
use crate::syntax::{BinaryOp, IntType, LazyOp, Logic, Site, UnaryOp};

/// The base type of an operand, which may be behind references.
fn scalar(site: impl Into<Site>, ty: &Ty) -> Judged<Base> {
    match ty.kind() {
        TyKind::Bool => Ok(Base::Bool),
        TyKind::Int(IntType::U128) => unsupported(site, "the type `u128`"),
        TyKind::Int(int) => Ok(Base::Int(*int)),
        TyKind::Ref(_, _, referent) => scalar(site, referent),
        _ => unsupported(site, "an operator on what is neither an integer nor a boolean"),
    }
}

/// The least and the greatest value of a type other than `u128`.
fn limits(int: IntType) -> (i128, i128) {
    let greatest = int.most() as i128;
    (if int.is_signed() { -greatest - 1 } else { 0 }, greatest)
}

impl Checker<'_> {
    pub fn literal(&mut self, expr: &Expr, value: u128) -> Judged<Type> {
        match (scalar(expr.node, &expr.ty)?, i128::try_from(value)) {
            (Base::Int(int), Ok(value)) if value <= limits(int).1 => {
                Ok(Type::Indexed(Base::Int(int), Logic::Int(value)))
            }
            _ => unsupported(expr.node, "a literal beyond the range of its type"),
        }
    }

    pub fn unary(&mut self, within: Within, expr: &Expr, op: UnaryOp, operand: &Expr) -> Judged<Type> {
        let index = self.index(within, operand)?;
        Ok(match (op, scalar(expr.node, &expr.ty)?) {
            (UnaryOp::Not, Base::Bool) => Type::Indexed(Base::Bool, logic::not(index)),
            (UnaryOp::Not, base) => Type::any(base),
            (UnaryOp::Neg, base) => Type::Indexed(base, logic::negative(index)),
        })
    }

    pub fn binary(
        &mut self,
        site: Site,
        op: BinaryOp,
        operand: &Ty,
        (left, right): (Logic, Logic),
    ) -> Judged<Type> {
        use BinaryOp::*;
        let base = scalar(site, operand)?;
        let index = match (op, &base) {
            (Eq | Ne, _) | (Lt | Le | Gt | Ge, Base::Int(_)) => {
                return Ok(Type::Indexed(Base::Bool, logic::binary(op, left, right)));
            }
            (BitAnd, Base::Bool) => logic::and(left, right),
            (BitOr, Base::Bool) => logic::connect(LazyOp::Or, left, right),
            (BitXor, Base::Bool) => logic::binary(Ne, left, right),
            (Lt | Le | Gt | Ge | BitAnd | BitOr | BitXor | Shl | Shr, _) => return Ok(Type::any(base)),
            (Sub, Base::Int(int)) if !int.is_signed() => {
                let demand = Demand::new(site, "an unsigned subtraction");
                self.require("T-Minus", &demand, logic::binary(Ge, left.clone(), right.clone()));
                logic::binary(op, left, right)
            }
            (Div | Rem, _) => {
                self.require(
                    "T-Divide",
                    &Demand::new(site, "the divisor"),
                    logic::binary(Ne, right.clone(), Logic::Int(0)),
                );
                logic::binary(op, left, right)
            }
            (Add | Sub | Mul, _) => logic::binary(op, left, right),
        };
        Ok(Type::Indexed(base, index))
    }

    /// A cast keeps a value that fits. Of any other nothing is known.
    pub fn cast(&mut self, within: Within, expr: &Expr, operand: &Expr) -> Judged<Type> {
        let (old, base) = (self.index(within, operand)?, scalar(expr.node, &expr.ty)?);
        let new = self.fresh("cast", &base);
        let is = |value| logic::equal(new.clone(), value);
        let fact = match (scalar(operand.node, &operand.ty)?, &base) {
            (Base::Int(from), &Base::Int(to)) => {
                let ((least, greatest), (low, high)) = (limits(from), limits(to));
                let bounds = [(least < low, BinaryOp::Ge, low), (greatest > high, BinaryOp::Le, high)];
                let narrowed = bounds.into_iter().filter(|bound| bound.0);
                let fits = narrowed.map(|(_, op, limit)| logic::binary(op, old.clone(), Logic::Int(limit)));
                logic::implies(fits.fold(Logic::Bool(true), logic::and), is(old))
            }
            (Base::Bool, Base::Int(_)) => logic::and(
                logic::implies(old.clone(), is(Logic::Int(1))),
                logic::implies(logic::not(old), is(Logic::Int(0))),
            ),
            _ => is(old),
        };
        self.assume(fact);
        Ok(Type::Indexed(base, new))
    }
}
