//! `Δ ⊨ r`, decided by z3 over SMT-LIB. One process serves the whole of oxidiff's life.

use std::fmt::{self, Write as _};
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::logic::Sort;
use crate::syntax::{BinaryOp, LazyOp, Logic, Name, UnaryOp};

/// How long z3 may think about one query. It is killed, and started again, if it takes twice as long.
const TIME_LIMIT: Duration = Duration::from_secs(5);

/// How many variables a counterexample shows.
const SHOWN: usize = 12;

/// Rust's division rounds towards zero, and SMT-LIB's does not.
const PRELUDE: &str = "\
    (define-fun quotient ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))\n\
    (define-fun remainder ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))\n";

/// What z3 is made to print after each answer, however many lines that has.
const END: &str = "end-of-answer";

static SOLVER: Mutex<Option<Solver>> = Mutex::new(None);

#[derive(Debug, thiserror::Error)]
pub enum SolverError {
    #[error(
        "the model `flux` needs the SMT solver z3, which is not on PATH: install it, as with `apt-get install z3`"
    )]
    Missing,
    #[error("cannot start z3: {0}")]
    Start(#[from] io::Error),
    #[error("z3 ended without an answer")]
    Ended,
    #[error("z3 gave no answer within {} s", 2 * TIME_LIMIT.as_secs())]
    Silent,
    #[error("z3 answered `{0}`")]
    Garbled(String),
}

pub enum Answer {
    Valid,
    /// With the values of some variables for which the facts hold and the goal does not.
    Refuted(Vec<(String, String)>),
    Unknown,
}

/// Starts the solver, and sees that it answers.
pub fn require_solver() -> Result<(), SolverError> {
    entails(&FxHashMap::default(), &[], &Logic::Bool(true)).map(drop)
}

pub fn entails(
    sorts: &FxHashMap<Name, Sort>,
    facts: &[Rc<Logic>],
    goal: &Logic,
) -> Result<Answer, SolverError> {
    // The goal's own variables come first, and then those that were declared first: the parameters.
    let mut variables = Vec::new();
    [goal]
        .into_iter()
        .chain(facts.iter().map(|fact| &**fact))
        .for_each(|term| term.for_each_var(&mut |name| variables.push(name)));
    let variables = variables.into_iter().unique().collect_vec();

    let mut query = String::from("(push)");
    for name in &variables {
        let _ = write!(query, "(declare-const {} {:?})", Symbol(name), sorts[*name]);
    }
    for fact in facts {
        let _ = write!(query, "(assert {})", Smt(fact));
    }
    let _ = write!(query, "(assert (not {}))(check-sat)", Smt(goal));

    let mut slot = SOLVER.lock().unwrap_or_else(PoisonError::into_inner);
    let mut solver = slot.take().map_or_else(Solver::start, Ok)?;
    let answer = match solver.ask(&query)?.trim() {
        "unsat" => Answer::Valid,
        "sat" => Answer::Refuted(variables.iter().take(SHOWN).map(|name| solver.value(name)).try_collect()?),
        "unknown" | "timeout" => Answer::Unknown,
        other => return Err(SolverError::Garbled(other.chars().take(200).collect())),
    };
    solver.tell("(pop)\n".into())?;
    // After an error the solver is dropped instead, and the next query starts another.
    *slot = Some(solver);
    Ok(answer)
}

/// Both pipes are served by threads, so that a solver which neither reads nor writes cannot outlast the time limit.
struct Solver {
    process: Child,
    input: Sender<String>,
    output: Receiver<String>,
}

impl Solver {
    fn start() -> Result<Solver, SolverError> {
        let mut command = Command::new(which::which("z3").map_err(|_| SolverError::Missing)?);
        command.args(["-smt2", "-in"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        // In a group of its own it survives Ctrl-C, and serves while a campaign winds down. It ends with its input.
        let mut process = command.process_group(0).spawn()?;
        let (mut stdin, stdout) =
            process.stdin.take().zip(process.stdout.take()).ok_or(SolverError::Ended)?;
        let ((input, queries), (lines, output)) = (mpsc::channel::<String>(), mpsc::channel());
        let solver = Solver { process, input, output };
        thread::Builder::new()
            .spawn(move || queries.iter().try_for_each(|text| stdin.write_all(text.as_bytes())))?;
        thread::Builder::new().spawn(move || {
            BufReader::new(stdout).lines().map_while(Result::ok).try_for_each(|line| lines.send(line))
        })?;
        solver.tell(format!("(set-option :timeout {})\n{PRELUDE}", TIME_LIMIT.as_millis()))?;
        Ok(solver)
    }

    fn tell(&self, commands: String) -> Result<(), SolverError> {
        self.input.send(commands).map_err(|_| SolverError::Ended)
    }

    fn ask(&mut self, commands: &str) -> Result<String, SolverError> {
        self.tell(format!("{commands}\n(echo \"{END}\")\n"))?;
        let (deadline, mut answer) = (Instant::now() + 2 * TIME_LIMIT, String::new());
        loop {
            let left = deadline.checked_duration_since(Instant::now()).ok_or(SolverError::Silent)?;
            match self.output.recv_timeout(left) {
                Ok(line) if line.trim_matches('"') == END => return Ok(answer),
                Ok(line) => answer += &line,
                Err(RecvTimeoutError::Timeout) => return Err(SolverError::Silent),
                Err(RecvTimeoutError::Disconnected) => return Err(SolverError::Ended),
            }
        }
    }

    /// z3 gives `((|name| 3))` or `((|name| (- 3)))`.
    fn value(&mut self, name: &Name) -> Result<(String, String), SolverError> {
        let answer = self.ask(&format!("(get-value ({}))", Symbol(name)))?;
        let words = answer.split(['(', ')', ' ']).filter(|word| !word.is_empty());
        Ok((name.to_string(), words.skip(1).collect()))
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// A variable's name in ASCII, and apart from SMT-LIB's own words.
struct Symbol<'a>(&'a Name);

impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('$')?;
        self.0.chars().try_for_each(|c| {
            if c.is_ascii_alphanumeric() { f.write_char(c) } else { write!(f, "_{:x}_", c as u32) }
        })
    }
}

struct Smt<'a>(&'a Logic);

impl fmt::Display for Smt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (function, left, right) = match self.0 {
            Logic::Bool(value) => return value.fmt(f),
            Logic::Int(value @ 0..) => return value.fmt(f),
            Logic::Int(value) => return write!(f, "(- {})", value.unsigned_abs()),
            Logic::Var(name) => return Symbol(name).fmt(f),
            Logic::Unary(UnaryOp::Not, operand) => return write!(f, "(not {})", Smt(operand)),
            Logic::Unary(UnaryOp::Neg, operand) => return write!(f, "(- {})", Smt(operand)),
            Logic::Lazy(LazyOp::And, left, right) => ("and", left, right),
            Logic::Lazy(LazyOp::Or, left, right) => ("or", left, right),
            Logic::Binary(BinaryOp::Eq, left, right) => ("=", left, right),
            Logic::Binary(BinaryOp::Ne, left, right) => ("distinct", left, right),
            Logic::Binary(BinaryOp::Div, left, right) => ("quotient", left, right),
            Logic::Binary(BinaryOp::Rem, left, right) => ("remainder", left, right),
            Logic::Binary(op, left, right) => (op.symbol(), left, right),
        };
        write!(f, "({function} {} {})", Smt(left), Smt(right))
    }
}
