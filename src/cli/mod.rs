//! Arguments and output. Each command has a file with its arguments and a function `run`.

mod check;
mod compilers;
mod completions;
mod diff;
mod enumerate;
mod fuzz;
mod generate;
mod input;
mod minimize;
mod output;
mod present;
mod print;
mod progress;
mod report;
mod run;
mod seeds;
mod soundness;
mod suite;
mod triage;

use std::process::ExitCode;
use std::thread;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::workers::STACK_BYTES;
use output::Status;

/// A differential fuzzer for rustc's borrow checker
#[derive(Parser)]
#[command(version, after_help = STATUS_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Write JSON Lines, and nothing else, to standard output
    #[arg(long, global = true)]
    json: bool,
}

const STATUS_HELP: &str = "Exit status: 0 nothing new; 1 a new finding (check: a rejection; run: a fault); \
                           2 bad usage, input that cannot be judged or a broken environment.";

#[derive(Subcommand)]
enum Command {
    /// Generate programs, put them to the compilers and the models, and keep what is found
    Fuzz(fuzz::Args),
    /// Merge stores and show what they hold, worst first: as a table, a page or CSV
    Triage(triage::Args),
    /// Check a finding again, and write its bug report and its UI test
    Report(report::Args),
    /// Put each file to the compilers and to every judge
    Diff(diff::Args),
    /// Print the smallest program with the same outcome, kind and bucket as a file
    Minimize(minimize::Args),
    /// Check every program of a small space, in Featherweight Rust or in Oxide's core
    Enumerate(enumerate::Args),
    /// Give one model's verdict on each file
    Check(check::Args),
    /// Run a program on the machine, which stops at the first access that Rust forbids
    Run(run::Args),
    /// Run the generated programs that a model accepts on the machine, with no compiler
    Soundness(soundness::Args),
    /// Translate between Oxide, Rust and Featherweight Rust
    Print(print::Args),
    /// Write a campaign's first programs to files
    Gen(generate::Args),
    /// Compare the `oxide` model with OxideTC on the Oxide paper's test suite
    Suite(suite::Args),
    /// Print a script with which a shell completes these commands and their flags
    Completions(completions::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || dispatch(&cli));
    let status = match worker.map(thread::JoinHandle::join) {
        Ok(Ok(Ok(status))) => status,
        Ok(Ok(Err(error))) => trouble(format_args!("{error:#}")),
        Ok(Err(_panic)) => trouble(format_args!("that panic is a fault in oxidiff, not in your input")),
        Err(error) => trouble(format_args!("cannot start a thread: {error}")),
    };
    ExitCode::from(status as u8)
}

fn trouble(message: std::fmt::Arguments<'_>) -> Status {
    output::note(format_args!("error: {message}"));
    Status::Trouble
}

fn dispatch(Cli { command, json }: &Cli) -> Result<Status> {
    match command {
        Command::Fuzz(args) => fuzz::run(args, *json),
        Command::Triage(args) => triage::run(args, *json),
        Command::Report(args) => report::run(args, *json),
        Command::Diff(args) => diff::run(args, *json),
        Command::Minimize(args) => minimize::run(args, *json),
        Command::Enumerate(args) => enumerate::run(args, *json),
        Command::Check(args) => check::run(args, *json),
        Command::Run(args) => run::run(args, *json),
        Command::Soundness(args) => soundness::run(args, *json),
        Command::Print(args) => print::run(args, *json),
        Command::Suite(args) => suite::run(args, *json),
        Command::Completions(args) => completions::run(args, *json),
        Command::Gen(args) => generate::run(args, *json),
    }
}
