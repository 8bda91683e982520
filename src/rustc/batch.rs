//! Many programs as one crate, and the way back from its lines to theirs.

use std::fmt::Write;
use std::ops::Range;

use super::diagnostic::{Diagnostic, Output};

/// A crate in which program `i` is the body of `mod program_i`.
pub(super) struct Batch {
    pub text: String,
    /// The lines of each program, counted from 1.
    lines: Vec<Range<usize>>,
}

pub(super) const MODULE_PREFIX: &str = "program_";

/// A line that nearly every generated program has. Its `println!` is an eighth of what such a program costs to check.
pub(super) const SHOW: &str = "fn show(n: u32) { println!(\"{}\", n) }\n";

impl Batch {
    /// A crate that is only checked, so that the programs can share one [`SHOW`].
    pub fn for_checking(programs: &[&str]) -> Batch {
        let sharing = |program: &&str| -> String {
            program
                .split_inclusive('\n')
                .map(|line| if line == SHOW { "use super::show;\n" } else { line })
                .collect()
        };
        let programs: Vec<String> = programs.iter().map(sharing).collect();
        let mut batch = Batch::new(&Vec::from_iter(programs.iter().map(String::as_str)), "");
        batch.text.push_str(SHOW);
        batch
    }

    /// `epilogue` is one line that ends each module.
    pub fn new(programs: &[&str], epilogue: &str) -> Batch {
        let mut batch = Batch { text: String::new(), lines: Vec::new() };
        let mut line = 1;
        for (index, program) in programs.iter().enumerate() {
            let program = program.trim_end();
            let length = program.matches('\n').count() + 1;
            let _ = writeln!(batch.text, "mod {MODULE_PREFIX}{index} {{\n{program}\n{epilogue}}}");
            batch.lines.push(line + 1..line + 1 + length);
            line += length + 2;
        }
        batch
    }

    /// Which program holds `line`.
    fn program_at(&self, line: usize) -> Option<usize> {
        let index = self.lines.partition_point(|lines| lines.end <= line);
        self.lines.get(index)?.contains(&line).then_some(index)
    }

    /// Whether `line` is in what was appended after the last program.
    pub fn is_appended(&self, line: usize) -> bool {
        self.lines.last().is_some_and(|last| line > last.end)
    }

    /// The program that `error` is about, and the error with that program's own line numbers.
    pub fn attribute(&self, mut error: Diagnostic) -> Option<(usize, Diagnostic)> {
        let index = self.program_at(error.line)?;
        let lines = &self.lines[index];
        error.other_lines.retain(|line| lines.contains(line));
        for line in error.other_lines.iter_mut().chain([&mut error.line]) {
            *line -= lines.start - 1;
        }
        Some((index, error))
    }

    /// The program that a crash points to, by its span or by its query stack: "borrow-checking `program_7::main`".
    pub fn suspect(&self, output: &Output) -> Option<usize> {
        output.crash_line().and_then(|line| self.program_at(line)).or_else(|| {
            let frames = output.transcript.lines().filter(|line| line.starts_with('#'));
            let mut names = frames.filter_map(|frame| frame.split_once(MODULE_PREFIX)?.1.split_once("::"));
            names.next()?.0.parse().ok().filter(|&index| index < self.lines.len())
        })
    }
}
