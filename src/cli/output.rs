//! Standard output, standard error and the exit status.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
use serde::Serialize;

/// How a command ends. A command over several files ends with the greatest of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    NothingNew = 0,
    /// A new finding, a rejection by `check` or a fault under `run`.
    Found = 1,
    /// Bad usage, input that cannot be judged or a broken environment.
    Trouble = 2,
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn write(text: impl Display) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

pub fn line(text: impl Display) -> Result<()> {
    write(format_args!("{text}\n"))
}

pub fn json(value: &impl Serialize) -> Result<()> {
    line(serde_json::to_string(value)?)
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Whether a stream takes colour, by the terminal, `NO_COLOR` and `CLICOLOR_FORCE`.
pub fn styled(stream: &impl anstream::stream::RawStream) -> bool {
    anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never
}
