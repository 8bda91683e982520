//! `oxidiff print`: a program in another language.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::input::{self, Language};
use super::output::{self, Status};
use crate::syntax::Edition;

#[derive(clap::Args)]
pub struct Args {
    /// A program in Oxide (.ox), Rust (.rs) or Featherweight Rust (.fr); - is standard input
    file: PathBuf,
    #[command(flatten)]
    input: input::Args,
    /// The language to print
    #[arg(long)]
    to: Language,
    /// The Rust edition
    #[arg(long, default_value_t)]
    edition: Edition,
}

pub fn run(args: &Args, json: bool) -> Result<Status> {
    let file = args.file.display().to_string();
    let input = args.input.read(&args.file).context(file.clone())?;
    let text = args.to.print(&input.case(), args.edition).context(file.clone())?;
    if json {
        output::json(&serde_json::json!({ "file": file, "text": text }))?;
    } else {
        output::write(text)?;
    }
    Ok(Status::NothingNew)
}
