//! The printer: a term to a line.

use itertools::Itertools;

use crate::syntax::featherweight::*;
use crate::syntax::{self, Ownership, Unsupported};

/// Prints a program in the paper's syntax, with `!w` for a copy. [`super::read_featherweight`] reads it back.
pub fn print_featherweight(program: &syntax::Program) -> Result<String, Unsupported> {
    let program = Program::of(program)?;
    let printer = Printer(&program);
    let functions = program.functions.iter().map(|function| printer.function(function));
    Ok(functions.chain([printer.block(&program.main)]).join("\n\n") + "\n")
}

struct Printer<'p>(&'p Program);

impl Printer<'_> {
    fn function(&self, Function { name, regions, params, result, body, .. }: &Function) -> String {
        let spell = |signature: &Signature| signature.spell(&|&region| format!("'{} ", regions[region]));
        let params =
            params.iter().map(|(var, ty)| format!("mut {}: {}", self.0.names[*var], spell(ty))).join(", ");
        format!("fn {name}({params}) -> {} {}", spell(result), self.block(body))
    }

    fn block(&self, Block { terms, has_value, .. }: &Block) -> String {
        let lines = terms.iter().enumerate().map(|(index, term)| {
            let is_last = index + 1 == terms.len();
            let is_closed = match &term.kind {
                _ if is_last && *has_value => true,
                TermKind::Block(block) | TermKind::If(_, block, _) => !block.has_value,
                _ => false,
            };
            format!("\n{}{}", self.term(term), if is_closed { "" } else { ";" }).replace('\n', "\n    ")
        });
        if terms.is_empty() { "{}".to_owned() } else { format!("{{{}\n}}", lines.format("")) }
    }

    fn term(&self, term: &Term) -> String {
        let lval = |LVal { var, path }: &LVal| spell_lval(&self.0.names[*var], path);
        let all = |terms: &[Term]| terms.iter().map(|term| self.term(term)).collect_vec();
        match &term.kind {
            TermKind::Int(value) => value.to_string(),
            TermKind::Bool(value) => value.to_string(),
            TermKind::Move(place) => lval(place),
            TermKind::Copy(place) => format!("!{}", lval(place)),
            TermKind::Borrow(Ownership::Shared, place) => format!("&{}", lval(place)),
            TermKind::Borrow(Ownership::Unique, place) => format!("&mut {}", lval(place)),
            TermKind::Box(content) => format!("box {}", self.operand(content, false)),
            TermKind::Declare(var, value) => format!("let mut {} = {}", self.0.names[*var], self.term(value)),
            TermKind::Assign(place, value) => format!("{} = {}", lval(place), self.term(value)),
            TermKind::Block(block) => self.block(block),
            TermKind::If(condition, then, otherwise) => {
                format!("if {} {} else {}", self.term(condition), self.block(then), self.block(otherwise))
            }
            TermKind::Equal(operands) => {
                format!("{} == {}", self.operand(&operands[0], true), self.operand(&operands[1], false))
            }
            TermKind::Tuple(elements) => spell_tuple(all(elements)),
            TermKind::Invoke(function, args) => format!("{function}({})", all(args).join(", ")),
        }
    }

    /// A block that `may_lead` a statement would end it.
    fn operand(&self, term: &Term, may_lead: bool) -> String {
        let is_loose = matches!(term.kind, TermKind::Assign(..) | TermKind::Equal(_))
            || may_lead && matches!(term.kind, TermKind::Block(_) | TermKind::If(..));
        if is_loose { format!("({})", self.term(term)) } else { self.term(term) }
    }
}
