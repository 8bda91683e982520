//! Shapes that the optimiser acts on.

use super::{call, closure, types};
use crate::generate::state::{Generator, Position, Site, Want};
use crate::generate::term;
use crate::generate::ty::{Region, Scheme, Sig, Ty};
use crate::syntax::{Expr, Ownership, Statement};

/// The same call twice, of a closure or a function that takes a large value. The arguments depend on no
/// variable, so the optimiser may merge them.
pub fn repeated_call(generator: &mut Generator, _: &Want) -> Option<Expr> {
    let param = types::large(generator, &1)
        .filter(|ty| !ty.has_regions() && !ty.is_generic() && generator.is_nameable(ty))?;
    let sig = Sig { scheme: Scheme::default(), params: vec![param], result: Ty::U32 };
    let mut statements = Vec::new();
    let (call, result) = generator.scoped(|this| {
        if this.has_room_for_function().is_some() && this.dice.percent(30) {
            let function = this.define(sig, None)?;
            return this.from(Position { is_constant: true, ..this.at }, |this| {
                this.call_declared(function, &[], None)
            });
        }
        let (value, ty) = closure::busy(this, sig)?;
        let written = this.annotation(&ty);
        statements.push(this.bind_value(ty, written, Some(value)));
        let callee = this.body.root(*this.body.in_scope.last()?);
        // A closure that one call uses up is of no use here.
        let at = Position { is_constant: true, is_careful: true, ..this.at };
        this.from(at, |this| call::through(this, &callee, None).filter(|_| !this.is_spent(callee.var)))
    })?;
    let call = term::statement(generator.show_or_discard(call, &result));
    statements.extend([call.clone(), call]);
    Some(term::nested(term::block(statements, None)))
}

/// A value that the optimiser cannot see through, so that it has to keep the code which depends on it.
pub fn black_box(generator: &mut Generator, want: &Want) -> Option<Expr> {
    Some(term::call(Expr::name("black_box"), vec![generator.value(&Want::new(want.ty.clone(), Site::Open))?]))
}

/// A call of a function that is lent a number to change, which the optimiser may or may not see through.
pub fn outlined_write(generator: &mut Generator, _: &()) -> Option<Statement> {
    generator.has_room_for_function()?;
    let scheme = Scheme { regions: 1, ..Scheme::default() };
    let sig = Sig { scheme, params: vec![Ty::U32.behind(Region(1), Ownership::Unique)], result: Ty::UNIT };
    let function = generator.define(sig, None)?;
    generator.call_declared(function, &[], None).map(|(call, _)| term::statement(call))
}
