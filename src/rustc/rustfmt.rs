//! The layout that rust-lang asks a report's code to have.

use std::fs;
use std::time::Duration;

use tempfile::TempDir;

use super::diagnostic::FILE_NAME;
use super::locate::Launcher;
use super::{Error, Interrupt, process};
use crate::syntax::Edition;

/// `program` as the installed rustfmt lays it out, with none of the user's settings. `None` if there is no
/// rustfmt, or it fails.
pub fn rustfmt(program: &str, edition: Edition, interrupt: &Interrupt) -> Result<Option<String>, Error> {
    let Ok(launcher) = Launcher::find("rustfmt", interrupt) else { return Ok(None) };
    let dir = TempDir::with_prefix("oxidiff-").map_err(Error::Scratch)?;
    let (file, settings) = (dir.path().join(FILE_NAME), dir.path().join("rustfmt.toml"));
    fs::write(&file, program).and_then(|()| fs::write(settings, "")).map_err(Error::Scratch)?;
    let mut command = launcher.command();
    command.args(["--edition", edition.year()]).arg(&file);
    let finished = process::run(&mut command, Duration::from_secs(30), interrupt)?;
    finished.succeeded().then(|| fs::read_to_string(file)).transpose().map_err(Error::Scratch)
}
