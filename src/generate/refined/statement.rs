//! Statements, and what each does to the spans in scope.

use itertools::Itertools;

use super::span::Span;
use super::{Access, Variable, Writer};

impl Writer<'_> {
    pub(super) fn statements(&mut self, count: usize, depth: usize) {
        for _ in 0..count {
            match self.dice.weighted(&[3, 1, 5, 3, 3, 2, 2, 2 * depth as u32, 2]) {
                Some(0) => self.declare_integer(),
                Some(1) => drop(self.declare_vector(Span::new(0, 3), Span::new(0, 6))),
                Some(2) => self.assignment(),
                Some(3) => self.push(),
                Some(4) => self.store(),
                Some(5) => self.either_pointer(),
                Some(6) if !self.callees.is_empty() => {
                    let callee = self.dice.below(self.callees.len());
                    self.call(callee);
                }
                Some(7) => self.branch(depth - 1),
                _ => {
                    let (value, _) = self.integer(2);
                    self.line(format!("println!(\"{{}}\", {value});"));
                }
            }
        }
    }

    fn declare_integer(&mut self) {
        let (value, span) = self.integer(2);
        self.declare(&value, span, None);
    }

    pub(super) fn declare(&mut self, value: &str, span: Span, elements: Option<Span>) -> usize {
        let (stem, ty) = if elements.is_some() { ("v", "Vec<i32>") } else { ("x", "i32") };
        let name = self.name(stem);
        self.line(format!("let mut {name}: {ty} = {value};"));
        self.scope.push(Variable { name, access: Access::Owned, span, elements });
        self.scope.len() - 1
    }

    pub(super) fn declare_vector(&mut self, lengths: Span, elements: Span) -> usize {
        let length = self.edge(lengths.low, lengths.high);
        let count = (length - self.slip()).max(0);
        let values = (0..count).map(|_| self.integer_in(elements).0).collect_vec();
        let pushed = if self.dice.percent(30) { &values[..] } else { &[] };
        let literal =
            if pushed.is_empty() { format!("vec![{}]", values.join(", ")) } else { "Vec::new()".to_owned() };
        let vector = self.declare(&literal, Span::new(length, length), Some(elements));
        pushed.iter().for_each(|value| self.line(format!("{}.push({value});", self.scope[vector].name)));
        vector
    }

    /// A value to write to an integer, whose span changes if the update is strong.
    fn new_value(&mut self, target: usize) -> String {
        if !self.scope[target].is_strong() {
            return self.integer_in(self.scope[target].span).0;
        }
        let (value, span) = self.integer(2);
        self.scope[target].span = span;
        value
    }

    fn assignment(&mut self) {
        let Some(target) = self.pick(is_writable_integer) else { return self.declare_integer() };
        let place = self.scope[target].place();
        if self.scope[target].is_strong() && self.dice.percent(30) {
            let step = self.number(-2, 3);
            self.scope[target].span = self.scope[target].span.shifted(step);
            return self.line(format!("{place} += {step};"));
        }
        let value = self.new_value(target);
        if self.dice.percent(60) {
            return self.line(format!("{place} = {value};"));
        }
        // The misstep here is one of aliasing, which is for rustc to refuse.
        let (new, pointer) = (self.name("t"), self.name("r"));
        let between = if self.slip() == 0 { String::new() } else { format!("{place} = {new};") };
        self.line(format!(
            "let {new} = {value}; let {pointer} = &mut {place}; {between} *{pointer} = {new};"
        ));
    }

    /// A write through a pointer to one of two integers, which can only be a weak update.
    fn either_pointer(&mut self) {
        let is_fit = |it: &Variable| it.elements.is_none() && it.is_strong();
        let (Some(first), Some(second)) = (self.pick(is_fit), self.pick(is_fit)) else {
            return self.declare_integer();
        };
        let (condition, (value, span), new, pointer) =
            (self.condition(), self.integer(1), self.name("t"), self.name("r"));
        let [left, right] = [first, second].map(|target| self.scope[target].place());
        self.line(format!("let {new} = {value};"));
        self.line(format!(
            "let {pointer} = if {condition} {{ &mut {left} }} else {{ &mut {right} }}; *{pointer} = {new};"
        ));
        // The misstep is to take the update for a strong one.
        let is_strong = self.slip() == 1;
        for target in [first, second] {
            self.scope[target].span = if is_strong { span } else { self.scope[target].span.hull(span) };
        }
    }

    fn push(&mut self) {
        // A `&mut` to a vector of known length does not allow it.
        let through_weak = self.slip() == 1;
        let is_fit = |it: &Variable| {
            it.elements.is_some() && (it.is_strong() || through_weak && it.access == Access::Weak)
        };
        let Some(vector) = self.pick(is_fit) else { return self.assignment() };
        let (value, name) = (self.new_element(vector), self.scope[vector].name.clone());
        self.line(format!("{name}.push({value});"));
        if self.scope[vector].is_strong() {
            self.scope[vector].span = self.scope[vector].span.shifted(1);
        }
    }

    fn store(&mut self) {
        let Some(vector) = self.pick(|it| it.elements.is_some() && it.access != Access::Shared) else {
            return self.assignment();
        };
        let Some(index) = self.index(vector) else { return self.push() };
        let (value, name, at) = (self.new_element(vector), self.scope[vector].name.clone(), self.name("i"));
        self.line(format!("let {at}: usize = {index}; {name}[{at}] = {value};"));
    }

    /// The name of a new variable that holds it, so that it is computed before the vector is borrowed.
    fn new_element(&mut self, vector: usize) -> String {
        let elements = self.scope[vector].elements.unwrap_or(Span::new(0, 0));
        let (value, span) =
            if self.scope[vector].is_strong() { self.integer(1) } else { self.integer_in(elements) };
        self.scope[vector].elements = Some(elements.hull(span.absolute()));
        let name = self.name("t");
        self.line(format!("let {name} = {value};"));
        name
    }

    fn branch(&mut self, depth: usize) {
        let (condition, before) = (self.condition(), self.scope.clone());
        let counts = [self.dice.between(1, 2), self.dice.below(2)];
        self.line(format!("if {condition} {{"));
        self.statements(counts[0], depth);
        let then = std::mem::replace(&mut self.scope, before.clone());
        self.line("} else {");
        self.statements(counts[1], depth);
        self.line("}");
        self.scope.truncate(before.len());
        // The misstep is to forget the first branch.
        if self.slip() == 0 {
            for (variable, other) in self.scope.iter_mut().zip(then) {
                variable.span = variable.span.hull(other.span);
                variable.elements = variable.elements.zip(other.elements).map(|(a, b)| a.hull(b));
            }
        }
    }
}

fn is_writable_integer(variable: &Variable) -> bool {
    variable.elements.is_none() && variable.access != Access::Shared
}
