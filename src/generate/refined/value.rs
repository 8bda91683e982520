//! Integer expressions, indices and conditions.

use super::span::Span;
use super::{Variable, Writer};

/// Beyond this a value is not built on, so that no run overflows.
const MODEST: Span = Span { anchor: None, low: -500, high: 500 };

impl Writer<'_> {
    /// An expression of type `i32`.
    pub(super) fn integer(&mut self, depth: usize) -> (String, Span) {
        let compound = if depth == 0 { 0 } else { 1 };
        let built = match self.dice.weighted(&[6, 3, 1, 4 * compound, compound, compound, compound, compound])
        {
            Some(0) => {
                self.pick(|it| it.elements.is_none()).map(|it| (self.scope[it].place(), self.scope[it].span))
            }
            Some(1) => self.pick(|it| it.elements.is_some()).and_then(|it| self.element(it)),
            Some(2) => self
                .pick(|it| it.elements.is_some())
                .map(|it| (format!("({}.len() as i32)", self.scope[it].name), self.scope[it].span)),
            Some(3) => {
                let ((left, a), (right, b)) = (self.integer(depth - 1), self.integer(0));
                Some(match self.dice.percent(60) {
                    true => (format!("({left} + {right})"), a.plus(b)),
                    false => (format!("({left} - {right})"), a.plus(b.times(-1))),
                })
            }
            Some(4) => {
                let ((operand, span), factor) = (self.integer(depth - 1), self.number(-2, 3));
                Some((format!("({operand} * {factor})"), span.times(factor)))
            }
            Some(5) => Some(self.quotient(depth)),
            Some(6) => {
                let (condition, (then, a), (otherwise, b)) =
                    (self.condition(), self.integer(depth - 1), self.integer(0));
                Some((format!("(if {condition} {{ {then} }} else {{ {otherwise} }})"), a.hull(b)))
            }
            _ => Some(self.clamped()),
        };
        built.filter(|(_, span)| span.is_within(MODEST)).unwrap_or_else(|| {
            let value = self.number(-3, 9);
            (format!("{value}i32"), Span::new(value, value))
        })
    }

    /// A division by something that is just above zero.
    fn quotient(&mut self, depth: usize) -> (String, Span) {
        let ((dividend, a), (divisor, b)) = (self.integer(depth - 1), self.integer(0));
        let (a, b) = (a.absolute(), b.absolute());
        let (lift, largest) = (1 - b.low - self.slip(), b.high + 1 - b.low);
        let quotients = Span::new(a.low.min(a.low / largest), a.high.max(a.high / largest));
        let remainders = Span::new(if a.low < 0 { 1 - largest } else { 0 }, largest - 1);
        let (op, span) = if self.dice.percent(60) { ("/", quotients) } else { ("%", remainders) };
        // A divisor that is not constant to rustc, which would refuse a plain division by zero.
        (format!("({dividend} {op} std::hint::black_box({divisor} + {lift}))"), span)
    }

    /// A value that is in its span only because of the condition of its branch.
    fn clamped(&mut self) -> (String, Span) {
        let (value, span) = self.integer(0);
        let (name, Span { low, high, .. }) = (self.name("c"), span.absolute());
        let limit = self.number(low, high);
        let tested = limit + self.slip();
        let text =
            format!("({{ let {name} = {value}; if {name} <= {tested} {{ {name} }} else {{ {limit} }} }})");
        (text, Span::new(low, limit))
    }

    /// An expression in `wanted`, which has no anchor.
    pub(super) fn integer_in(&mut self, wanted: Span) -> (String, Span) {
        let (text, span) = self.integer(1);
        let (Span { low, high, .. }, slip) = (span.absolute(), self.slip());
        let to_top = self.dice.percent(50);
        if high - low > wanted.high - wanted.low || self.dice.percent(40) {
            let value = self.edge(wanted.low, wanted.high);
            let written = if slip == 0 {
                value
            } else if to_top {
                wanted.high + 1
            } else {
                wanted.low - 1
            };
            return (format!("{written}i32"), Span::new(value, value));
        }
        let (shift, slip) = if to_top { (wanted.high - high, slip) } else { (wanted.low - low, -slip) };
        (if shift + slip == 0 { text } else { format!("{text} + {}", shift + slip) }, span.shifted(shift))
    }

    /// An index that is just inside the vector, if the vector is known to have an element.
    pub(super) fn index(&mut self, vector: usize) -> Option<String> {
        let Variable { name, span, .. } = self.scope[vector].clone();
        let least = Some(span.absolute().low).filter(|&least| least > 0)?;
        let slip = self.slip();
        Some(match self.dice.below(3) {
            0 => format!("{}", self.edge(0, least - 1).max(slip * least)),
            1 => format!("{name}.len() - {}", 1 - slip),
            _ => format!("{name}.len() - {}", least + slip),
        })
    }

    fn element(&mut self, vector: usize) -> Option<(String, Span)> {
        let (name, elements) = (self.scope[vector].name.clone(), self.scope[vector].elements?);
        if self.dice.percent(60)
            && let Some(index) = self.index(vector)
        {
            return Some((format!("{name}[{index}]"), elements));
        }
        let Span { low, high, .. } = self.scope[vector].span.absolute();
        let (index, test) = (self.edge(low, high), if self.slip() == 0 { "<" } else { "<=" });
        Some((
            format!("(if {index} {test} {name}.len() {{ {name}[{index}] }} else {{ {} }})", elements.low),
            elements,
        ))
    }

    /// A condition that some runs meet and others do not.
    pub(super) fn condition(&mut self) -> String {
        let (value, span) = self.integer(0);
        let limit = self.number(span.absolute().low, span.absolute().high);
        let test =
            format!("{value} {} {limit}", self.dice.one_of(&["<", "<=", "==", "!=", ">"]).unwrap_or("<"));
        match self.dice.below(10) {
            0 => format!("!({test})"),
            1 => format!("{test} && {}", self.condition()),
            2 => format!("({test} || {})", self.condition()),
            _ => test,
        }
    }
}
