//! Functions with the signatures that their bodies earn, and calls that just meet those signatures.

use itertools::Itertools;

use super::span::{Anchor, Span};
use super::{Access, Variable, Writer};

#[derive(Clone)]
pub struct Callee {
    pub name: String,
    /// As they are on entry, and on return.
    pub params: Vec<(Variable, Variable)>,
    pub result: Span,
}

impl Variable {
    fn rust_type(&self) -> String {
        let pointer = match self.access {
            Access::Owned => "",
            Access::Shared => "&",
            Access::Weak | Access::Strong => "&mut ",
        };
        format!("{pointer}{}", if self.elements.is_some() { "Vec<i32>" } else { "i32" })
    }

    fn base_type(&self) -> String {
        self.elements.map_or("i32".to_owned(), |elements| format!("Vec<i32{}>", elements.refinement()))
    }

    /// The parameter as its signature has it. One with an anchor declares that variable.
    fn refined(&self) -> String {
        let pointer = ["", "&", "&mut ", "&strg "][self.access as usize];
        let index =
            self.span.anchor.map_or_else(|| self.span.refinement(), |anchor| format!("[@{}]", anchor.name()));
        format!("{}: {pointer}{}{index}", self.name, self.base_type())
    }
}

impl Writer<'_> {
    pub(super) fn function(&mut self) {
        let before = (0..self.dice.between(1, 3)).map(|number| self.parameter(number)).collect_vec();
        self.scope = before.clone();
        let earlier = std::mem::take(&mut self.text);
        let count = self.dice.between(1, 4);
        self.statements(count, 2);
        let (mut value, mut result) = self.integer(2);
        if self.dice.percent(15) {
            let (condition, (early, span)) = (self.condition(), self.integer(1));
            (value, result) = (format!("if {condition} {{ return {early}; }}\n{value}"), result.hull(span));
        }
        let body = std::mem::replace(&mut self.text, earlier) + &value;
        let after = self.scope.clone();
        let name = self.name("f");
        self.define(Callee { name, params: before.into_iter().zip(after).collect(), result }, &body);
    }

    pub(super) fn parameter(&mut self, param: usize) -> Variable {
        let is_vector = self.dice.percent(40);
        let owned = if is_vector { 0 } else { 5 };
        let access = [(Access::Owned, owned), (Access::Shared, 2), (Access::Weak, 3), (Access::Strong, 3)];
        let access = self.dice.among(access).unwrap_or(Access::Shared);
        let low = if is_vector { self.number(0, 2) } else { self.number(-3, 4) };
        let high = low + self.number(1, if is_vector { 2 } else { 5 });
        // Behind `&mut` an index would freeze an integer, and an existential type would hide a vector's length.
        let is_indexed = if access == Access::Weak { is_vector } else { self.dice.percent(75) };
        let span = if is_indexed { Span::at(Anchor { param, low, high }) } else { Span::new(low, high) };
        let elements = is_vector.then(|| Span::new(self.number(-2, 1), self.number(2, 7)));
        Variable { name: format!("p{param}"), access, span, elements }
    }

    /// A span as a signature claims it: the misstep is to claim one value too few.
    fn claimed(&mut self, span: Span) -> String {
        let slip = self.slip();
        match span {
            _ if span.low == span.high => span.shifted(slip),
            _ if self.dice.percent(50) => Span { low: span.low + slip, ..span },
            _ => Span { high: span.high - slip, ..span },
        }
        .refinement()
    }

    pub(super) fn define(&mut self, callee: Callee, body: &str) {
        let params = || callee.params.iter().map(|(before, _)| before);
        let mut sig = format!(
            "fn({}) -> i32{}",
            params().map(Variable::refined).join(", "),
            self.claimed(callee.result)
        );
        let anchors = params().filter_map(|param| param.span.anchor);
        let requires =
            anchors.map(|anchor| Span::at(anchor).absolute().condition(&anchor.name())).join(" && ");
        let strong =
            callee.params.iter().map(|(_, after)| after).filter(|after| after.access == Access::Strong);
        let ensures =
            strong.map(|it| format!("{}: {}{}", it.name, it.base_type(), self.claimed(it.span))).join(", ");
        for (keyword, clause) in [("requires", requires), ("ensures", ensures)] {
            if !clause.is_empty() {
                sig += &format!(" {keyword} {clause}");
            }
        }
        let declare = |it: &Variable| {
            format!("{}{}: {}", if it.access == Access::Owned { "mut " } else { "" }, it.name, it.rust_type())
        };
        let params = params().map(declare).join(", ");
        self.line(format!("#[flux::sig({sig})]\nfn {}({params}) -> i32 {{\n{body}\n}}", callee.name));
        self.callees.push(callee);
    }

    pub(super) fn call(&mut self, callee: usize) {
        let Callee { name, params, result } = self.callees[callee].clone();
        let mut passed = Vec::new();
        for (param, _) in &params {
            passed.push(self.argument(param, &passed));
        }
        let args = params.iter().zip(&passed).map(|((param, _), &arg)| {
            format!("{}{}", ["", "&", "&mut ", "&mut "][param.access as usize], self.scope[arg].place())
        });
        let call = format!("{name}({})", args.format(", "));
        let given = passed.iter().map(|&arg| self.scope[arg].span).collect_vec();
        let instance = |span: Span| {
            span.anchor.map_or(span, |anchor| given[anchor.param].plus(Span::new(span.low, span.high)))
        };
        for ((_, after), &arg) in params.iter().zip(&passed) {
            if matches!(after.access, Access::Weak | Access::Strong) {
                (self.scope[arg].span, self.scope[arg].elements) = (instance(after.span), after.elements);
            }
        }
        let result = self.declare(&call, instance(result), None);
        self.line(format!("println!(\"{{}}\", {});", self.scope[result].name));
    }

    /// A variable that meets the parameter's precondition and is not among `taken`: one in scope, or a new one.
    fn argument(&mut self, param: &Variable, taken: &[usize]) -> usize {
        let wanted = param.span.absolute();
        let fits = |it: &Variable| {
            let elements = match (it.elements, param.elements) {
                (Some(has), Some(wanted)) => has.is_within(wanted),
                (has, wanted) => has == wanted,
            };
            let is_lent = matches!(param.access, Access::Weak | Access::Strong);
            elements && it.span.is_within(wanted) && (it.is_strong() || !is_lent)
        };
        match (
            self.pick(fits).filter(|found| !taken.contains(found) && self.dice.percent(60)),
            param.elements,
        ) {
            (Some(found), _) => found,
            (None, Some(elements)) => self.declare_vector(wanted, elements),
            (None, None) => {
                let (value, span) = self.integer_in(wanted);
                self.declare(&value, span, None)
            }
        }
    }
}
