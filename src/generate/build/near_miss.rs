//! A change to one part of a variable while another part is borrowed, which a checker that is too coarse refuses.

use crate::generate::state::Generator;
use crate::generate::term;
use crate::generate::track::{Access, LoanKind, Step};
use crate::generate::ty::Head;
use crate::syntax::{Ownership, Statement};

use super::place::plainly;

/// Whether a variable holds a loan that leaves out some of what it is taken from.
pub fn is_possible(generator: &Generator, _: &()) -> bool {
    let body = &generator.body;
    let held = body.in_scope.iter().fold(0, |loans, &var| loans | body.flow.held_by(&body.var(var).regions));
    body.each_loan(held).any(|(_, loan)| {
        loan.kind == LoanKind::Mentioned || loan.place.path.iter().any(|step| matches!(step, Step::Field(_)))
    })
}

pub fn statement(generator: &mut Generator, _: &()) -> Option<Statement> {
    let access = generator.dice.among([
        (Access::Write, 6),
        (Access::Move, 2),
        (Access::Borrow(Ownership::Unique), 2),
    ])?;
    let place = generator.pick_place(|this, place| {
        let fits = place.ty.head != Head::Slice && (access != Access::Move || !this.is_copy(&place.ty));
        (fits && this.body.narrowly_misses(place, access)).then_some(access).and_then(plainly)
    })?;
    Some(term::statement(match access {
        Access::Write => generator.assign_to(&place)?,
        Access::Borrow(own) => term::borrow(own, generator.use_place(&place, access)?),
        _ => generator.use_place(&place, access)?,
    }))
}
