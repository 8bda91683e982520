//! The arms of a `match`, and their guards.

use super::Reducer;
use super::pattern::Test;
use super::scope::{ScopeId, Target};
use crate::elaborate::{Arm, Expr, ExprKind, Pattern, PatternKind, Ty, VarId};
use crate::model::oxide::place::{Depth, Path, Step};
use crate::model::oxide::rule::Rule;
use crate::model::oxide::term::{Kind, Look, Origin, Term};
use crate::syntax::Ownership;

impl Reducer<'_> {
    /// T-Match: as in T-Branch, each arm gives a subtype of the whole. It starts from where the one before failed.
    pub(super) fn match_expr(
        &mut self,
        expr: &Expr,
        scrutinee: &Expr,
        arms: &[Arm],
        extended: Option<ScopeId>,
    ) -> Term {
        let (node, ty) = (expr.node, self.instantiate(&expr.ty));
        self.labelled(node, Rule::Match, ty, |this, done| {
            let mut before = Vec::new();
            let path = this.scrutinee(scrutinee, arms.iter().map(|arm| &arm.pattern), None, &mut before);
            if arms.is_empty() {
                before.push(this.inspect(node, Rule::Match, &path, Look::Initialised));
            }
            let mut tests = Vec::new();
            if arms.iter().any(|arm| arm.guard.is_some()) {
                for arm in arms {
                    this.find_tests(&arm.pattern, &path, &mut tests);
                    this.find_pointers(&arm.pattern, &path, &mut tests);
                }
            }
            for arm in arms {
                before.push(this.labelled(node, Rule::Match, this.unit.clone(), |this, fails| {
                    this.temporary_scope(arm.body.node, |this, before| {
                        this.test(&arm.pattern, &path, before);
                        this.may_fail(arm.pattern.node, fails, before);
                        if let Some(guard) = &arm.guard {
                            // The guard may have failed already, for an earlier alternative.
                            if has_alternatives(&arm.pattern) {
                                before.push(this.labelled(
                                    node,
                                    Rule::Match,
                                    this.unit.clone(),
                                    |this, again| {
                                        let mut first = Vec::new();
                                        this.may_fail(arm.pattern.node, again, &mut first);
                                        first.push(this.guard(arm, &path, guard, &tests, again));
                                        let passed = this.statement(node, Rule::Match, Kind::Abort);
                                        this.seq(first, passed, Vec::new())
                                    },
                                ));
                            }
                            before.push(this.guard(arm, &path, guard, &tests, fails));
                        }
                        this.bind(&arm.pattern, &path, this.frame.scopes.innermost(), before);
                        let value = this.terminated(&arm.body, extended);
                        this.jump(arm.body.node, done, Some(value))
                    })
                }));
            }
            let exhausted = this.statement(node, Rule::Match, Kind::Abort);
            this.seq(before, exhausted, Vec::new())
        })
    }

    /// A guard sees each binding through a shared reference, and may change nothing that any arm tests.
    fn guard(&mut self, arm: &Arm, path: &Path, guard: &Expr, tests: &[Test], fails: Target) -> Term {
        let pattern = &arm.pattern;
        self.temporary_scope(guard.node, |this, before| {
            let mut held: Vec<Path> = Vec::new();
            let mut views: Vec<(VarId, Path)> = Vec::new();
            pattern.for_each_var(&mut |var| {
                let ty = this.instantiate(&Ty::reference(Ownership::Shared, this.body.vars[var].ty.clone()));
                let slot = this.new_slot(None, ty.clone(), Origin::Temporary);
                this.frame.scopes.declare(this.frame.scopes.innermost(), slot);
                views.push((var, Path::variable(slot, ty, false)));
            });
            this.for_each_binding(pattern, path, before, &mut |this, node, var, by_ref, path, before| {
                let Some((_, view)) = views.iter().find(|view| view.0 == var) else { return };
                // A reference is made before the guard, and lasts through it only if the arm uses it.
                if by_ref.is_none() || mentions(&arm.body, var) {
                    held.push(view.clone());
                }
                let seen = match by_ref {
                    None => path,
                    Some(own) => {
                        let reference = this.borrow(node, Rule::Match, own, path);
                        this.temporary(reference, None, before)
                    }
                };
                let value = Some(Box::new(this.borrow(node, Rule::Match, Ownership::Shared, seen)));
                before.push(this.statement(node, Rule::Match, Kind::Let(view.place.root, value)));
            });
            held.extend(
                tests.iter().map(|(node, tested, _)| this.hold_tested(*node, tested.clone(), before)),
            );
            for (var, view) in views {
                this.vars[var] = Some(view.deref(this.program));
            }
            this.condition(guard, fails, before);
            before.extend(held.iter().map(|held| this.inspect(guard.node, Rule::Match, held, Look::Mention)));
            this.nothing(guard.node)
        })
    }

    /// Adds the last pointer on the way to each binding, which a guard may not turn elsewhere either.
    fn find_pointers(&self, pattern: &Pattern, path: &Path, tests: &mut Vec<Test>) {
        let last = path.place.steps.iter().rposition(|step| matches!(step, Step::Deref | Step::Unbox));
        if let (PatternKind::Binding { .. }, Some(last)) = (&pattern.kind, last) {
            let mut pointer = path.clone();
            pointer.place.steps.truncate(last);
            pointer.hops.retain(|hop| hop.at < last);
            tests.push((pattern.node, pointer, Depth::Surface));
        }
        self.parts(pattern, path).iter().for_each(|(part, path)| self.find_pointers(part, path, tests));
    }
}

fn has_alternatives(pattern: &Pattern) -> bool {
    let mut found = matches!(pattern.kind, PatternKind::Or(_));
    pattern.for_each_child(&mut |child| found = found || has_alternatives(child));
    found
}

fn mentions(expr: &Expr, var: VarId) -> bool {
    let mut found = matches!(expr.kind, ExprKind::Var(named) if named == var);
    expr.for_each_child(&mut |child| found = found || mentions(child, var));
    found
}
