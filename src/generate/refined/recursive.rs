//! Functions whose signatures relate more than a span can: recursive ones, and those that take a function or give
//! a reference. Each comes with an ordinary function that uses it, and so joins the rest of the program.

use super::function::Callee;
use super::span::{Anchor, Span};
use super::{Access, Variable, Writer};

/// A helper's text, an expression that calls it with the count `p0`, and that expression's span.
struct Use {
    helper: String,
    body: String,
    result: Span,
}

impl Writer<'_> {
    pub(super) fn recursive_function(&mut self) {
        let count = Anchor { param: 0, low: self.number(0, 2), high: self.number(3, 5) };
        let param =
            Variable { name: "p0".into(), access: Access::Owned, span: Span::at(count), elements: None };
        let name = self.name("g");
        let Use { helper, body, result } = match self.dice.below(5) {
            0 => self.counting(&name, param.span),
            1 => self.filling(&name, param.span),
            2 => self.scanning(&name),
            3 => self.choosing(&name),
            _ => self.applying(&name, param.span),
        };
        self.line(helper);
        let name = self.name("f");
        self.define(Callee { name, params: vec![(param.clone(), param)], result }, &body);
    }

    fn counting(&mut self, name: &str, count: Span) -> Use {
        let (start, step) = (self.number(-3, 5), self.number(-2, 3));
        let (last, added) = (self.slip(), step + self.slip());
        let helper = format!(
            "#[flux::sig(fn(k: i32[@k]) -> i32[{step} * k + {start}] requires k >= 0)]
            fn {name}(k: i32) -> i32 {{ if k <= {last} {{ {start} }} else {{ {name}(k - 1) + {added} }} }}"
        );
        Use { helper, body: format!("{name}(p0)"), result: count.times(step).shifted(start) }
    }

    fn filling(&mut self, name: &str, count: Span) -> Use {
        let least = self.number(-2, 4);
        let (last, pushed, index) = (self.slip(), least - 1 - self.slip(), self.slip());
        let helper = format!(
            "#[flux::sig(fn(v: &strg Vec<i32{{e: e >= {least}}}>[@n], k: i32[@k]) requires k >= 0
                ensures v: Vec<i32{{e: e >= {least}}}>[n + k])]
            fn {name}(v: &mut Vec<i32>, k: i32) {{ if k > {last} {{ v.push(k + {pushed}); {name}(v, k - 1); }} }}"
        );
        let body = format!(
            "let mut v = vec![{least}]; {name}(&mut v, p0); println!(\"{{}}\", v[p0 as usize + {index}]); v.len() as i32"
        );
        Use { helper, body, result: count.shifted(1) }
    }

    fn scanning(&mut self, name: &str) -> Use {
        let elements = Span::new(self.number(-2, 1), self.number(2, 6));
        let (ty, test) = (elements.refinement(), if self.slip() == 0 { "<" } else { "<=" });
        let (stride, written) = (1 + self.slip(), elements.high + self.slip());
        let helper = format!(
            "#[flux::sig(fn(v: &mut Vec<i32{ty}>[@n], i: usize{{i <= n}}, best: i32{ty}) -> i32{ty})]
            fn {name}(v: &mut Vec<i32>, i: usize, best: i32) -> i32 {{
                if i {test} v.len() {{
                    let e = v[i]; v[i] = {written};
                    {name}(v, i + {stride}, if e > best {{ e }} else {{ best }})
                }} else {{ best }}
            }}"
        );
        let (low, high) = (elements.low, elements.high);
        let body = format!(
            "let mut v = vec![{low}, {high}]; if p0 > 2 {{ v.push({low}); }} {name}(&mut v, 0, {low})"
        );
        Use { helper, body, result: elements }
    }

    fn choosing(&mut self, name: &str) -> Use {
        let span = Span::new(self.number(-2, 1), self.number(2, 6));
        let (ty, wider) = (span.refinement(), Span { low: span.low - self.slip(), ..span });
        let helper = format!(
            "#[flux::sig(fn(bool, &mut i32{ty}, &mut i32{ty}) -> &mut i32{})]
            fn {name}<'a>(first: bool, a: &'a mut i32, b: &'a mut i32) -> &'a mut i32 {{ if first {{ a }} else {{ b }} }}",
            wider.refinement()
        );
        let (start, written) = (span.high + self.slip(), wider.low - self.slip());
        let body = format!(
            "let mut a = {start}; let mut b = {}; let r = {name}(p0 > 2, &mut a, &mut b); *r = {written}; a",
            span.low
        );
        Use { helper, body, result: span }
    }

    fn applying(&mut self, name: &str, count: Span) -> Use {
        let (step, least) = (self.number(0, 3), count.absolute().low);
        let (needed, added) = (least + self.slip(), step + self.slip());
        let helper = format!(
            "#[flux::sig(fn(x: i32[@x]) -> i32[x + {added}] requires x >= {needed})]
            fn {name}_step(x: i32) -> i32 {{ x + {added} }}
            #[flux::sig(fn(f: (fn(i32[@a]) -> i32[a + {step}] requires a >= {least}), x: i32{{x >= {least}}}) -> i32[x + 2 * {step}])]
            fn {name}(f: fn(i32) -> i32, x: i32) -> i32 {{ f(f(x)) }}"
        );
        Use { helper, body: format!("{name}({name}_step, p0)"), result: count.shifted(2 * step) }
    }
}
