//! The reductions of sections 3.2 and 6. R-Sub and R-BlockA are the recursion; each other step is named.

use std::mem;

use super::store::{Address, Fault, Store, Value};
use crate::syntax::featherweight::{Block, Function, LVal, Program, Term, TermKind, spell_lval, spell_tuple};
use crate::syntax::{Name, Site};

/// How deeply evaluation may nest before it counts as out of fuel.
const MAX_DEPTH: usize = 10_000;

#[derive(Clone, Debug)]
pub struct Run {
    pub end: End,
    /// Each step's rule and site, and the value that it gives.
    pub trace: Vec<(&'static str, Site, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// The program's value as it is written, unless that is ε.
    Value(Option<String>),
    Fault {
        message: String,
        site: Site,
    },
    OutOfFuel,
}

pub enum Stop<'p> {
    /// With the rule that could not be applied, and the lval that it was about.
    Fault(Fault, &'static str, Site, Option<&'p LVal>),
    OutOfFuel,
}

type Reduced<'p, T = Value> = Result<T, Stop<'p>>;

pub struct Reducer<'p> {
    pub store: Store,
    functions: &'p [Function],
    /// The operands that wait for a later one.
    in_flight: Vec<Value>,
    fuel: u64,
    nesting: usize,
    trace: Option<Vec<(&'static str, Site, String)>>,
}

/// Reduces a program, well typed or not, for at most `fuel` steps.
pub fn run(program: &Program, fuel: u64, trace: bool) -> Run {
    let mut reducer = Reducer {
        functions: &program.functions,
        fuel,
        trace: trace.then(Vec::new),
        ..Reducer::on(Store::default())
    };
    let end = match reducer.block(&program.main) {
        Ok(value) => End::Value((value != Value::UNIT).then(|| reducer.spell(&value, 0))),
        Err(Stop::OutOfFuel) => End::OutOfFuel,
        Err(Stop::Fault(fault, rule, site, lval)) => {
            let lval = lval.map(|lval| spell_lval(&program.names[lval.var], &lval.path)).unwrap_or_default();
            End::Fault { message: format!("{rule}: {}", describe(fault, &lval)), site }
        }
    };
    Run { end, trace: reducer.trace.unwrap_or_default() }
}

fn describe(fault: Fault, lval: &str) -> String {
    match fault {
        Fault::Undeclared => format!("the variable of `{lval}` is not declared"),
        Fault::Moved => format!("`{lval}` needs a value that has been moved"),
        Fault::NotAReference => format!("`{lval}` dereferences a value that is no reference"),
        Fault::NoSuchElement => format!("`{lval}` selects an element that is not there"),
        Fault::NotABool => "the condition is neither `true` nor `false`".to_owned(),
        Fault::NoSuchFunction => "no function has this name and this many parameters".to_owned(),
        Fault::Dangling => "a location is dropped while a reference to it remains".to_owned(),
    }
}

impl<'p> Reducer<'p> {
    pub fn on(store: Store) -> Reducer<'p> {
        Reducer { store, functions: &[], in_flight: Vec::new(), fuel: u64::MAX, nesting: 0, trace: None }
    }

    /// R-Seq: reduces a term whose value is not wanted.
    pub fn statement(&mut self, term: &'p Term) -> Reduced<'p, ()> {
        let value = self.term(term)?;
        let dropped = self.store.drop_value(value);
        self.step("R-Seq", term.id.into(), Value::UNIT, dropped).map(drop)
    }

    fn term(&mut self, term: &'p Term) -> Reduced<'p> {
        self.nesting += 1;
        let value = if self.nesting > MAX_DEPTH { Err(Stop::OutOfFuel) } else { self.reduce(term) };
        self.nesting -= 1;
        value
    }

    fn reduce(&mut self, term: &'p Term) -> Reduced<'p> {
        let site = Site::from(term.id);
        let stuck = |rule, lval| move |fault| Stop::Fault(fault, rule, site, Some(lval));
        let (rule, value) = match &term.kind {
            TermKind::Int(value) => return Ok(Value::Int(*value)),
            TermKind::Bool(value) => return Ok(Value::Bool(*value)),
            TermKind::Tuple(elements) => return Ok(Value::Tuple(self.operands(elements)?)),
            TermKind::Copy(lval) => ("R-Copy", self.read(lval).map_err(stuck("R-Copy", lval))?.clone()),
            TermKind::Move(lval) => {
                ("R-Move", mem::replace(self.read(lval).map_err(stuck("R-Move", lval))?, Value::Undefined))
            }
            TermKind::Borrow(_, lval) => {
                ("R-Borrow", Value::Borrowed(self.store.locate(lval).map_err(stuck("R-Borrow", lval))?))
            }
            TermKind::Box(content) => {
                let content = self.term(content)?;
                ("R-Box", Value::Owner(self.store.allocate(content)))
            }
            TermKind::Declare(var, value) => {
                let value = self.term(value)?;
                self.store.declare(*var, value);
                ("R-Declare", Value::UNIT)
            }
            TermKind::Assign(lval, value) => {
                let value = self.term(value)?;
                let dropped = self.assign(lval, value).map_err(stuck("R-Assign", lval))?;
                return self.step("R-Assign", site, Value::UNIT, dropped);
            }
            TermKind::Equal(operands) => {
                match self.operands(&**operands)?.windows(2).all(|two| two[0] == two[1]) {
                    true => ("R-EqualT", Value::Bool(true)),
                    false => ("R-EqualF", Value::Bool(false)),
                }
            }
            TermKind::Block(block) => return self.block(block),
            TermKind::If(condition, then, otherwise) => return self.conditional(condition, then, otherwise),
            TermKind::Invoke(function, args) => return self.invoke(site, function, args),
        };
        self.step(rule, site, value, false)
    }

    /// The value of `lval`, of which no part may be ⊥.
    fn read(&mut self, lval: &LVal) -> Result<&mut Value, Fault> {
        let (value, mut is_whole) = (self.store.slot(lval)?, true);
        value.each_part(&mut |part| is_whole &= *part != Value::Undefined);
        if is_whole { Ok(value) } else { Err(Fault::Moved) }
    }

    /// R-Assign. Tells whether any location was dropped.
    fn assign(&mut self, lval: &LVal, value: Value) -> Result<bool, Fault> {
        let old = mem::replace(self.store.slot(lval)?, value);
        Ok(self.store.drop_value(old))
    }

    fn block(&mut self, block: &'p Block) -> Reduced<'p> {
        self.store.depth += 1;
        self.rest_of_block(block)
    }

    fn rest_of_block(&mut self, Block { id, terms, has_value }: &'p Block) -> Reduced<'p> {
        let (statements, value) = terms.split_at(terms.len() - usize::from(*has_value));
        statements.iter().try_for_each(|term| self.statement(term))?;
        let value = value.first().map_or(Ok(Value::UNIT), |term| self.term(term))?;
        self.end_block(Site::End(*id), value)
    }

    /// R-BlockB.
    pub fn end_block(&mut self, site: Site, value: Value) -> Reduced<'p> {
        let dropped = self.store.drop_block();
        self.step("R-BlockB", site, value, dropped)
    }

    /// R-IfT and R-IfF.
    fn conditional(&mut self, condition: &'p Term, then: &'p Block, otherwise: &'p Block) -> Reduced<'p> {
        let (rule, branch) = match self.term(condition)? {
            Value::Bool(true) => ("R-IfT", then),
            Value::Bool(false) => ("R-IfF", otherwise),
            _ => return Err(Stop::Fault(Fault::NotABool, "R-IfT", condition.id.into(), None)),
        };
        self.step(rule, condition.id.into(), Value::UNIT, false)?;
        self.block(branch)
    }

    /// R-Invoke.
    fn invoke(&mut self, site: Site, name: &Name, args: &'p [Term]) -> Reduced<'p> {
        let args = self.operands(args)?;
        let callee = self.functions.iter().rfind(|function| function.name == *name);
        let callee = callee.filter(|callee| callee.params.len() == args.len());
        let callee = callee.ok_or(Stop::Fault(Fault::NoSuchFunction, "R-Invoke", site, None))?;
        self.store.depth += 1;
        callee.params.iter().zip(args).for_each(|((var, _), value)| self.store.declare(*var, value));
        self.step("R-Invoke", site, Value::UNIT, false)?;
        self.rest_of_block(&callee.body)
    }

    fn operands(&mut self, terms: &'p [Term]) -> Reduced<'p, Vec<Value>> {
        let first = self.in_flight.len();
        for term in terms {
            let value = self.term(term)?;
            self.in_flight.push(value);
        }
        Ok(self.in_flight.split_off(first))
    }

    /// Ends a step that gives `value`. If it `dropped` a location, no reference to that may remain.
    fn step(&mut self, rule: &'static str, site: Site, value: Value, dropped: bool) -> Reduced<'p> {
        let mut cost = 0;
        value.each_part(&mut |_| cost += 1);
        if dropped {
            let roots = self.in_flight.iter().chain([&value]);
            let reached =
                self.store.reachable(roots).map_err(|fault| Stop::Fault(fault, rule, site, None))?;
            cost += (reached.len() + self.store.extent() / 64) / 64;
        }
        self.fuel = self.fuel.checked_sub(cost as u64).ok_or(Stop::OutOfFuel)?;
        if let Some(mut trace) = self.trace.take() {
            trace.push((rule, site, self.spell(&value, 0)));
            self.trace = Some(trace);
        }
        Ok(value)
    }

    /// A box is shown with what is in it, down to a `depth` at which it may be one that owns itself.
    fn spell(&self, value: &Value, depth: usize) -> String {
        match value {
            Value::Undefined => "⊥".to_owned(),
            Value::Int(value) => value.to_string(),
            Value::Bool(value) => value.to_string(),
            Value::Owner(location) => match self.store.content(*location).filter(|_| depth < 4) {
                Some(content) => format!("box {}", self.spell(content, depth + 1)),
                None => format!("ℓ{}•", location.index()),
            },
            Value::Borrowed(Address(location, divisors)) => {
                let divisors: String = divisors.iter().map(|divisor| format!(".{divisor}")).collect();
                format!("ℓ{}{divisors}°", location.index())
            }
            Value::Tuple(elements) if elements.is_empty() => "ε".to_owned(),
            Value::Tuple(elements) => {
                spell_tuple(elements.iter().map(|element| self.spell(element, depth + 1)).collect())
            }
        }
    }
}
