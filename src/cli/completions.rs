//! `oxidiff completions`: a script that teaches a shell the commands and flags.

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use super::output::{self, Status};

#[derive(clap::Args)]
pub struct Args {
    /// The shell that is to read the script
    shell: Shell,
}

pub fn run(args: &Args, json: bool) -> Result<Status> {
    // clap_complete panics if it cannot write, as on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), env!("CARGO_PKG_NAME"), &mut script);
    let text = String::from_utf8(script)?;
    if json {
        output::json(&serde_json::json!({ "shell": args.shell.to_string(), "text": text }))?;
    } else {
        output::write(text)?;
    }
    Ok(Status::NothingNew)
}
