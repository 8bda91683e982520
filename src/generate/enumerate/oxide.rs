//! Every well-typed program of Oxide's core up to a size, once up to renaming.
//!
//! ```text
//! s ::= let x: τ = e | p := e | p | { s… } | if true { s… } | if true { s… } else { s… }
//! e ::= 0 | p | &shrd p | &uniq p | (e, e)
//! p ::= x | *p | p.0 | p.1
//! ```
//!
//! The size counts each statement, borrow, pair, dereference and projection. No block is empty, and each `let`
//! declares the first name that is not in scope. Well typed is meant of plain types: ownership is what is on trial.

use itertools::{Itertools, iproduct};

use super::{Grammar, Token, assignment, declaration, statement, variable};
use crate::syntax::{Expr, ExprKind, Field, Ownership, Prov, Type};

/// The programs of at most this size.
#[derive(Clone, Copy, Debug)]
pub struct Core(pub u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Cursor {
    /// How much of the size is left.
    budget: u32,
    scope: Vec<Type>,
    /// For each open block, how many variables are outside it and whether an `else` may follow it.
    open: Vec<(usize, bool)>,
    is_empty: bool,
}

pub enum Choice {
    One(Token),
    /// The statements of exactly this size, over these variables, that declare a variable of this type or none.
    Statements {
        size: u32,
        scope: Vec<Type>,
        declares: Option<Type>,
    },
}

impl Core {
    /// The largest size whose programs can be counted in a moment. To check them all takes hours.
    pub const MAX_SIZE: u32 = 7;
}

impl Cursor {
    fn enter(&self, cost: u32, is_then: bool) -> Cursor {
        let open = [&self.open[..], &[(self.scope.len(), is_then)]].concat();
        Cursor { budget: self.budget - cost, scope: self.scope.clone(), open, is_empty: true }
    }

    fn leave(&self) -> Option<(Cursor, bool)> {
        let (&(outside, is_then), open) = self.open.split_last().filter(|_| !self.is_empty)?;
        Some((Cursor { scope: self.scope[..outside].to_vec(), open: open.to_vec(), ..*self }, is_then))
    }
}

impl Grammar for Core {
    type State = Cursor;
    type Choice = Choice;

    fn start(&self) -> Cursor {
        Cursor { budget: self.0, scope: Vec::new(), open: Vec::new(), is_empty: true }
    }

    fn choices(&self, cursor: &Cursor) -> Vec<(Choice, u64, Option<Cursor>)> {
        let one = |token, next| (Choice::One(token), 1, next);
        if cursor.open.is_empty() {
            return vec![one(Token::Open, Some(cursor.enter(0, false)))];
        }
        let mut choices = Vec::new();
        if let Some((outer, is_then)) = cursor.leave() {
            choices.extend(is_then.then(|| one(Token::Else, Some(outer.enter(0, false)))));
            choices.push(one(Token::Close, Some(outer).filter(|outer| !outer.open.is_empty())));
        }
        for size in 1..=cursor.budget {
            let statements = statements(&cursor.scope, size);
            let counts = statements.iter().map(|(declares, _)| declares).counts();
            for declares in statements.iter().map(|(declares, _)| declares).unique() {
                let scope = cursor.scope.iter().chain(declares).cloned().collect();
                let next = Cursor {
                    budget: cursor.budget - size,
                    scope,
                    open: cursor.open.clone(),
                    is_empty: false,
                };
                let choice =
                    Choice::Statements { size, scope: cursor.scope.clone(), declares: declares.clone() };
                choices.push((choice, counts[declares] as u64, Some(next)));
            }
        }
        if cursor.budget > 1 {
            choices.push(one(Token::Open, Some(cursor.enter(1, false))));
            choices.push(one(Token::If, Some(cursor.enter(1, true))));
        }
        choices
    }

    fn tokens(&self, choice: &Choice) -> Vec<Token> {
        match choice {
            Choice::One(token) => vec![token.clone()],
            Choice::Statements { size, scope, declares } => {
                let all = statements(scope, *size).into_iter();
                all.filter(|(declared, _)| declared == declares).map(|(_, token)| token).collect()
            }
        }
    }
}

/// The statements of exactly `size` that hold no block, each with the type of the variable that it declares.
fn statements(scope: &[Type], size: u32) -> Vec<(Option<Type>, Token)> {
    let inner = size - 1;
    let declarations = exprs(scope, inner)
        .into_iter()
        .map(|(ty, value)| (Some(ty.clone()), declaration(scope.len() as u32, ty, value)));
    let assignments = (0..=inner)
        .flat_map(|left| iproduct!(places(scope, left), exprs(scope, inner - left)))
        .filter(|((wanted, _), (given, _))| wanted == given)
        .map(|((_, place), (_, value))| assignment(place, value));
    let uses = places(scope, inner).into_iter().map(|(_, place)| Token::Statement(statement(place.kind)));
    declarations.chain(assignments.chain(uses).map(|token| (None, token))).collect()
}

fn exprs(scope: &[Type], size: u32) -> Vec<(Type, Expr)> {
    let mut found = places(scope, size);
    let Some(inner) = size.checked_sub(1) else {
        found.push((Type::U32, Expr::int(0)));
        return found;
    };
    for ((ty, place), own) in iproduct!(places(scope, inner), [Ownership::Shared, Ownership::Unique]) {
        found.push((
            Type::reference(own, ty),
            Expr::new(ExprKind::Borrow(Prov::Elided, own, Box::new(place))),
        ));
    }
    for left in 0..=inner {
        for ((first_ty, first), (second_ty, second)) in
            iproduct!(exprs(scope, left), exprs(scope, inner - left))
        {
            found.push((
                Type::Tuple(vec![first_ty, second_ty]),
                Expr::new(ExprKind::Tuple(vec![first, second])),
            ));
        }
    }
    found
}

fn places(scope: &[Type], size: u32) -> Vec<(Type, Expr)> {
    let Some(inner) = size.checked_sub(1) else {
        return scope.iter().zip(0..).map(|(ty, index)| (ty.clone(), Expr::name(variable(index)))).collect();
    };
    let parts = |(ty, base): (Type, Expr)| match ty {
        Type::Ref(_, _, referent) => vec![(*referent, Expr::new(ExprKind::Deref(Box::new(base))))],
        Type::Tuple(elements) => {
            let field = |index| Expr::new(ExprKind::Field(Box::new(base.clone()), Field::Index(index)));
            elements.into_iter().zip((0..).map(field)).collect()
        }
        _ => Vec::new(),
    };
    places(scope, inner).into_iter().flat_map(parts).collect()
}
