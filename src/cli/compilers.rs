//! The arguments of every command that compiles.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};

use super::{input, output};
use crate::model::Model;
use crate::rustc::Interrupt;
use crate::syntax::Edition;
use crate::triage::{Depth, Known, Panel, Runs};
use crate::workers;

#[derive(clap::Args)]
#[group(id = "compilers")]
#[command(next_help_heading = "Compilers")]
pub struct Args {
    /// A compiler under test, such as 'rustc +nightly -Zpolonius=next'; repeat it for several [default: rustc]
    #[arg(long, value_name = "COMMAND [FLAGS]")]
    rustc: Vec<String>,
    /// The model that is compared with the compilers, beside `nll` and the machine [default: oxide, or fr for a .fr file]
    #[arg(long)]
    pub model: Option<Model>,
    /// The Rust edition; repeat it for several [default: 2021]
    #[arg(long)]
    pub edition: Vec<Edition>,
    /// How many threads do the work [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// How long a compiler may take over one program before that is a hang
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = positive_duration)]
    timeout: Duration,
    /// A table of more known bugs, in the form of triage/known.csv; repeat it for several
    #[arg(long, value_name = "FILE")]
    known: Vec<PathBuf>,
    /// Do not build and run binaries
    #[arg(long)]
    pub no_run: bool,
}

impl Args {
    /// Probes the compilers. From here on Ctrl-C sets the panel's interrupt.
    pub fn panel(&self) -> Result<Panel> {
        let panel = self.checking_panel()?;
        if !self.no_run {
            panel.require_runs()?;
        }
        Ok(panel)
    }

    /// As [`Args::panel`], for a command that builds no binary.
    pub fn checking_panel(&self) -> Result<Panel> {
        self.panel_of(&self.commands(), &or(&self.edition, &[Edition::default()]), self.model)
    }

    /// As [`Args::checking_panel`], for a command that has defaults of its own.
    pub fn panel_of(&self, commands: &[String], editions: &[Edition], model: Option<Model>) -> Result<Panel> {
        model.map_or(Ok(()), Model::require)?;
        let mut known = Known::built_in();
        for path in &self.known {
            let name = || path.display().to_string();
            known.add(&input::read_text(path).with_context(name)?).with_context(name)?;
        }
        let interrupt = Interrupt::on_signals().context("cannot handle signals")?;
        let panel = Panel::new(commands, editions, self.timeout, known, &interrupt)?;
        panel
            .absent
            .iter()
            .for_each(|reason| output::note(format_args!("note: {reason}, so that is left out")));
        Ok(model.into_iter().fold(panel, Panel::with_model))
    }

    /// All that can be learnt of one program.
    pub fn thorough(&self) -> Depth {
        Depth {
            alone: true,
            prove: true,
            runs: if self.no_run { Runs::None } else { Runs::All },
            explain: true,
        }
    }

    pub fn commands(&self) -> Vec<String> {
        or(&self.rustc, &["rustc".to_owned()])
    }

    pub fn jobs(&self) -> NonZeroUsize {
        self.jobs.unwrap_or_else(workers::cores)
    }
}

/// What was given, or else the default.
pub fn or<T: Clone>(given: &[T], default: &[T]) -> Vec<T> {
    if given.is_empty() { default } else { given }.to_vec()
}

/// Reads `90s`, `1h 30m`, or a bare number of seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    const LONGEST: Duration = Duration::from_secs(10 * 365 * 24 * 60 * 60);
    let duration = text.parse().map(Duration::from_secs).or_else(|_| humantime::parse_duration(text));
    let duration = duration.map_err(|error| format!("{error}; write it as 90s, 20m or 8h"))?;
    if duration <= LONGEST { Ok(duration) } else { Err("that is more than ten years".to_owned()) }
}

fn positive_duration(text: &str) -> Result<Duration, String> {
    duration(text)
        .and_then(|time| if time.is_zero() { Err("it must be more than zero".to_owned()) } else { Ok(time) })
}
