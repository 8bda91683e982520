//! `oxidiff soundness`: runs what a model accepts on the machine, with no compiler.

use std::num::NonZeroUsize;

use anyhow::Result;
use itertools::Itertools;

use super::output::{self, Status};
use crate::campaign::soundness::{Outcome, Trial};
use crate::model::Model;
use crate::syntax::Edition;
use crate::text;
use crate::workers;

#[derive(clap::Args)]
pub struct Args {
    /// The model on trial
    #[arg(long, default_value_t)]
    model: Model,
    /// Take the programs that are generated for this model [default: that of --model]
    #[arg(long, value_name = "MODEL")]
    programs_for: Option<Model>,
    /// Decides the programs, which are those of `fuzz`
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many programs to try
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    programs: u64,
    /// The Rust edition
    #[arg(long, default_value_t)]
    edition: Edition,
    /// How many threads do the work [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub fn run(
    &Args { model, programs_for, seed, programs, edition, jobs }: &Args,
    json: bool,
) -> Result<Status> {
    let programs_for = programs_for.unwrap_or(model);
    [model, programs_for].into_iter().try_for_each(super::seeds::require_generator)?;
    model.require()?;
    let jobs = jobs.unwrap_or_else(workers::cores);
    let outcome = Trial { model, programs_for, seed, programs, edition, jobs }.run()?;
    let Outcome { accepted, rejected, unsupported, unsound, .. } = &outcome;
    let counterexample = outcome.counterexample.as_ref().map(|program| text::print_rust(program).text);
    if json {
        let mut line = serde_json::to_value(&outcome)?;
        line["counterexample"] = counterexample.into();
        output::json(&line)?;
    } else {
        output::line(format_args!(
            "{programs} programs: `{model}` accepts {accepted}, rejects {rejected} and has no rule for {unsupported}"
        ))?;
        output::line(match counterexample {
            None => "No run of an accepted program goes wrong".to_owned(),
            Some(text) => format!(
                "{} accepted programs go wrong, among them numbers {}. The first, minimized:\n\n{}",
                unsound.len(),
                unsound.iter().take(10).format(", "),
                text.trim_end()
            ),
        })?;
    }
    Ok(if unsound.is_empty() { Status::NothingNew } else { Status::Found })
}
