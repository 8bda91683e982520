//! Building refinements. What is constant is worked out here, and costs no query.

use itertools::Itertools;

use crate::syntax::{BinaryOp, LazyOp, Logic, Name, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Int,
    Bool,
}

pub fn binary(op: BinaryOp, left: Logic, right: Logic) -> Logic {
    use BinaryOp::*;
    let constant = match (op, &left, &right) {
        (Eq | Le | Ge, ..) if left == right => Some(Logic::Bool(true)),
        (_, &Logic::Int(left), &Logic::Int(right)) => match op {
            Add => left.checked_add(right).map(Logic::Int),
            Sub => left.checked_sub(right).map(Logic::Int),
            Mul => left.checked_mul(right).map(Logic::Int),
            _ => None,
        },
        _ => None,
    };
    constant.unwrap_or_else(|| Logic::Binary(op, Box::new(left), Box::new(right)))
}

pub fn equal(left: Logic, right: Logic) -> Logic {
    binary(BinaryOp::Eq, left, right)
}

pub fn not(operand: Logic) -> Logic {
    match operand {
        Logic::Bool(value) => Logic::Bool(!value),
        other => Logic::Unary(UnaryOp::Not, Box::new(other)),
    }
}

pub fn negative(operand: Logic) -> Logic {
    match operand {
        Logic::Int(value) if value != i128::MIN => Logic::Int(-value),
        other => Logic::Unary(UnaryOp::Neg, Box::new(other)),
    }
}

pub fn connect(op: LazyOp, left: Logic, right: Logic) -> Logic {
    match (left, right) {
        (Logic::Bool(value), other) | (other, Logic::Bool(value)) if value == (op == LazyOp::And) => other,
        (left, right) => Logic::Lazy(op, Box::new(left), Box::new(right)),
    }
}

pub fn and(left: Logic, right: Logic) -> Logic {
    connect(LazyOp::And, left, right)
}

pub fn implies(premise: Logic, conclusion: Logic) -> Logic {
    connect(LazyOp::Or, not(premise), conclusion)
}

pub fn any(alternatives: impl Iterator<Item = Logic>) -> Logic {
    alternatives.tree_reduce(|left, right| connect(LazyOp::Or, left, right)).unwrap_or(Logic::Bool(false))
}

/// Replaces, all at once, each variable that `value` knows.
pub fn substitute(term: &Logic, value: &impl Fn(&Name) -> Option<Logic>) -> Logic {
    let part = |part| substitute(part, value);
    match term {
        Logic::Bool(_) | Logic::Int(_) => term.clone(),
        Logic::Var(name) => value(name).unwrap_or_else(|| term.clone()),
        Logic::Unary(UnaryOp::Not, operand) => not(part(operand)),
        Logic::Unary(UnaryOp::Neg, operand) => negative(part(operand)),
        Logic::Binary(op, left, right) => binary(*op, part(left), part(right)),
        Logic::Lazy(op, left, right) => connect(*op, part(left), part(right)),
    }
}

pub fn size(term: &Logic) -> usize {
    match term {
        Logic::Bool(_) | Logic::Int(_) | Logic::Var(_) => 1,
        Logic::Unary(_, operand) => 1 + size(operand),
        Logic::Binary(_, left, right) | Logic::Lazy(_, left, right) => 1 + size(left) + size(right),
    }
}

/// Whether `term` is true by arithmetic alone. A goal is not folded this far, so that a message can show it.
pub fn is_evident(term: &Logic) -> bool {
    match term {
        Logic::Bool(value) => *value,
        Logic::Binary(op, left, right) => match (op, &**left, &**right) {
            (BinaryOp::Ne, Logic::Int(left), Logic::Int(right)) => left != right,
            (BinaryOp::Lt, Logic::Int(left), Logic::Int(right)) => left < right,
            (BinaryOp::Le, Logic::Int(left), Logic::Int(right)) => left <= right,
            (BinaryOp::Gt, Logic::Int(left), Logic::Int(right)) => left > right,
            (BinaryOp::Ge, Logic::Int(left), Logic::Int(right)) => left >= right,
            _ => false,
        },
        Logic::Lazy(LazyOp::And, left, right) => is_evident(left) && is_evident(right),
        Logic::Lazy(LazyOp::Or, left, right) => is_evident(left) || is_evident(right),
        Logic::Int(_) | Logic::Var(_) | Logic::Unary(..) => false,
    }
}
