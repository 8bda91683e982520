//! The typing rules of control flow (appendix B.4), and their extension to jumps and unwinding.

use super::Difference;
use super::checker::Checker;
use super::outlives::Passage;
use super::rule::{Judged, Refusal, Rule, Stop, continues};
use super::stack::Stack;
use super::term::{Label, Term};
use crate::elaborate::Ty;
use crate::model::Class;

impl<'t> Checker<'t> {
    /// T-Branch: each side starts from the same Γ, and gives a subtype of the whole.
    pub fn t_branch(&mut self, term: &'t Term, [condition, then, otherwise]: &'t [Term; 3]) -> Judged {
        self.term(condition)?;
        let (start, mut end) = (self.stack.clone(), None);
        self.arrive(term, then, &term.ty, &mut end)?;
        self.stack = start;
        self.arrive(term, otherwise, &term.ty, &mut end)?;
        self.resume(end)
    }

    /// T-While, T-ForArray and T-ForSlice: the body is typed under the least Γ that holds before every round.
    pub fn t_while(&mut self, term: &'t Term, label: Label, body: &'t Term) -> Judged {
        self.drop_unused(term);
        let start = self.stack.clone();
        // What was learnt in an outer loop's last round still holds, and saves the rounds that found it.
        let mut head = self.arrivals.get(&label).cloned().flatten().unwrap_or_default();
        head.join(&start);
        loop {
            let standing = self.standing.len();
            self.stack = head.clone();
            continues(self.term(body))?;
            let Some(again) = self.arrivals.get(&label).cloned().flatten() else { break };
            self.stack = again;
            self.drop_unused(term);
            if term.rule != Rule::While {
                self.require_invariant(&start)?;
            }
            if !head.join(&self.stack) && self.standing.len() == standing {
                break;
            }
        }
        Err(Stop::Diverges)
    }

    /// The body of a `for` gives back the Γ that it was given.
    fn require_invariant(&self, start: &Stack) -> Judged {
        if self.follows(Difference::LoopInvariant) {
            return Ok(());
        }
        for &(prov, loan) in self.stack.loans.iter().filter(|(prov, _)| !self.is_abstract(*prov)) {
            let Some(lent) = self.loans.lent(loan) else { continue };
            let mut before = start.loans_of(prov).filter_map(|loan| self.loans.lent(loan));
            if !before.any(|old| old.own >= lent.own && old.place.overlaps(&lent.place)) {
                let loan = self.show_loan(lent);
                let message = format!("the body of the loop leaves the new loan `{loan}` behind");
                let refusal = Refusal::new(self.current.rule, Class::Region, self.current.node, message);
                return self.refuse(refusal.note(lent.node, format!("`{loan}` is lent here")));
            }
        }
        Ok(())
    }

    /// Joins the end of `body` with each jump out of it.
    pub fn labelled(&mut self, term: &'t Term, label: Label, body: &'t Term) -> Judged {
        let mut end = None;
        self.arrive(term, body, &term.ty, &mut end)?;
        if let Some(jumped) = self.arrivals.remove(&label).flatten() {
            jumped.join_into(&mut end);
        }
        self.resume(end)
    }

    /// T-Jump: `break`, `continue` and `return`, and the way out of a pattern that does not match.
    pub fn t_jump(&mut self, term: &'t Term, label: Label, value: &'t Term) -> Judged {
        let mut end = None;
        self.arrive(term, value, &self.context.tables.labels[label], &mut end)?;
        if let Some(end) = end {
            end.join_into(self.arrivals.entry(label).or_default());
        }
        Err(Stop::Diverges)
    }

    /// T-Abort.
    pub fn t_abort(&self) -> Judged {
        Err(Stop::Diverges)
    }

    /// With `drop-order`, what a panic would destroy must be safe to destroy.
    pub fn unwind(&mut self, ends: &'t [Term]) -> Judged {
        let start = self.stack.clone();
        self.t_seq(ends.iter())?;
        self.stack = start;
        Ok(())
    }

    /// Types one way in which `term` gets a value of type `wanted`, and joins its Γ to `end`.
    fn arrive(
        &mut self,
        term: &'t Term,
        value: &'t Term,
        wanted: &Ty,
        end: &mut Option<Stack<'t>>,
    ) -> Judged {
        if continues(self.term(value))? {
            self.current = term;
            self.subtype(&value.ty, wanted, Passage::ONCE)?;
            std::mem::take(&mut self.stack).join_into(end);
        }
        Ok(())
    }

    fn resume(&mut self, end: Option<Stack<'t>>) -> Judged {
        self.stack = end.ok_or(Stop::Diverges)?;
        Ok(())
    }
}
