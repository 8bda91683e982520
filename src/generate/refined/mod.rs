//! Programs with Flux signatures, valid or one step from valid.
//!
//! The writer knows a [`Span`] for each integer and each length: between which bounds it lies, perhaps counted from a
//! refinement variable. It writes a function's body first, and then the tightest signature that those spans allow.
//! A misstep moves one bound, index, guard or argument by one. `main` calls each function at the edges of its
//! precondition, so a misstep that a checker lets through is likely to show when the program runs.

mod function;
mod recursive;
mod span;
mod statement;
mod value;

use arbitrary::Unstructured;

use self::function::Callee;
use self::span::Span;
use super::dice::Dice;
use crate::syntax::Program;
use crate::text;

/// The share of programs, in percent, that try to take a misstep.
const MISSTEPS: usize = 60;

/// The numbered program that these bytes stand for.
pub fn program(bytes: &mut Unstructured) -> Program {
    let mut dice = Dice::new(bytes);
    let misstep = dice.percent(MISSTEPS).then(|| dice.below(16));
    let (callees, scope, text, names) = Default::default();
    let mut writer = Writer { dice, misstep, callees, scope, text, names };
    for _ in 0..writer.dice.between(1, 3) {
        if writer.dice.percent(30) { writer.recursive_function() } else { writer.function() }
    }
    writer.main();
    text::read_rust(&writer.text).unwrap_or_else(|error| panic!("{error} in\n{}", writer.text)).program
}

struct Writer<'a> {
    dice: Dice<'a>,
    /// How many chances of a misstep are still to be passed over.
    misstep: Option<usize>,
    callees: Vec<Callee>,
    scope: Vec<Variable>,
    text: String,
    names: usize,
}

#[derive(Clone)]
struct Variable {
    name: String,
    access: Access,
    /// Of the integer, or of the vector's length.
    span: Span,
    /// `None` for an integer.
    elements: Option<Span>,
}

/// How a variable reaches its integer or its vector.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Owned,
    Shared,
    /// `&mut`: the span must be kept.
    Weak,
    /// `&strg`: the span may change.
    Strong,
}

impl Variable {
    fn place(&self) -> String {
        if self.access == Access::Owned { self.name.clone() } else { format!("*{}", self.name) }
    }

    fn is_strong(&self) -> bool {
        matches!(self.access, Access::Owned | Access::Strong)
    }
}

impl Writer<'_> {
    /// 1 if this is where the program takes its misstep, and otherwise 0.
    fn slip(&mut self) -> i64 {
        let is_due = self.misstep == Some(0);
        self.misstep = self.misstep.and_then(|left| left.checked_sub(1));
        is_due.into()
    }

    fn number(&mut self, low: i64, high: i64) -> i64 {
        low + self.dice.below((high - low + 1) as usize) as i64
    }

    /// Mostly one of the bounds.
    fn edge(&mut self, low: i64, high: i64) -> i64 {
        let inside = self.number(low, high);
        self.dice.among([(low, 2), (high, 2), (inside, 1)]).unwrap_or(low)
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn line(&mut self, line: impl AsRef<str>) {
        self.text += line.as_ref();
        self.text.push('\n');
    }

    /// The index in the scope of a variable that is `wanted`.
    fn pick(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<usize> {
        let fitting: Vec<usize> = (0..self.scope.len()).filter(|&index| wanted(&self.scope[index])).collect();
        self.dice.one_of(&fitting)
    }

    fn main(&mut self) {
        self.scope.clear();
        self.line("fn main() {");
        for index in 0..self.callees.len() {
            for _ in 0..self.dice.between(2, 3) {
                self.call(index);
            }
        }
        self.statements(2, 1);
        self.line("}");
    }
}
