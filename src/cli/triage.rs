//! `oxidiff triage`: many stores as one, worst first.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::output::{self, Status};
use super::present;
use crate::campaign::{Merged, Merger};
use crate::rustc::Interrupt;
use crate::triage::Store;
use crate::triage::report::markdown::one_line;

#[derive(clap::Args)]
pub struct Args {
    /// Stores, or folders with stores below them
    #[arg(value_name = "DIR", default_value = Store::DEFAULT_ROOT)]
    dirs: Vec<PathBuf>,
    /// Add what they hold to this store, and show that
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write one self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a row for each finding, for a spreadsheet
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Append a summary in Markdown to this file, such as "$GITHUB_STEP_SUMMARY"
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// End with status 2 if a shard is missing or unfinished
    #[arg(long)]
    require_complete: bool,
}

pub fn run(args: &Args, json: bool) -> Result<Status> {
    let mut merger = Merger::new(&args.dirs);
    if let Some(out) = args.out.as_ref().filter(|_| !merger.is_empty()) {
        let interrupt = Interrupt::on_signals().context("cannot handle signals")?;
        merger.copy_into(Store::open(out)?, &interrupt)?;
        ensure!(!interrupt.is_set(), "interrupted: the same command adds the rest to {}", out.display());
    }
    let merged = merger.merge();
    let problems = merger.problems.iter().map(|problem| one_line(&problem.to_string()));
    let problems: Vec<String> = problems.collect();
    problems.iter().for_each(|problem| output::note(format_args!("error: {problem}")));
    if merger.is_empty() {
        return Ok(Status::Trouble);
    }

    let remarks: Vec<String> = merged.campaigns.iter().flat_map(|campaign| campaign.remarks()).collect();
    if json {
        output::json(&merged)?
    } else {
        output::write(&merged.summary)?
    }
    remarks.iter().for_each(|remark| output::note(format_args!("note: {}", one_line(remark))));
    write_files(args, &merged, &[problems, remarks].concat())?;
    if !json {
        present::suggest_report(&merged.summary);
    }

    let lacks_shards = args.require_complete && (merged.campaigns.is_empty() || !merged.is_complete());
    if lacks_shards {
        output::note("error: not every shard has finished");
    }
    Ok(if lacks_shards || !merger.problems.is_empty() {
        Status::Trouble
    } else if merged.summary.has_new_finding() {
        Status::Found
    } else {
        Status::NothingNew
    })
}

/// `remarks` say what the counts lack.
fn write_files(args: &Args, merged: &Merged, remarks: &[String]) -> Result<()> {
    if let Some(path) = &args.html {
        present::write(path, present::page(merged, remarks).as_bytes())?;
    }
    if let Some(path) = &args.csv {
        present::write(path, &present::spreadsheet(&merged.summary)?)?;
    }
    if let Some(path) = &args.markdown {
        present::append(path, &present::job_summary(&merged.summary, remarks))?;
    }
    Ok(())
}
