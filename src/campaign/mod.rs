//! Campaigns: workers judge units of generated programs, and one ledger takes in what they bring.
//!
//! The ledger sees the units in order, so what a campaign counts and keeps does not depend on its threads.

mod cluster;
mod harvest;
mod journal;
mod ledger;
pub mod libfuzzer;
mod merge;
mod own_faults;
mod plan;
pub mod soundness;
mod summary;
mod sweep;

use std::time::{Duration, Instant};

use itertools::Itertools;

pub use cluster::Cluster;
pub use ledger::Event;
pub use merge::{Merged, Merger};
pub use plan::{Plan, Shard, first_programs};
pub use summary::{OwnFault, Summary, Tally};
pub use sweep::{Comparison, Sweep};

use crate::generate::Reach;
use crate::model::Model;
use crate::rustc::{self, Profile};
use crate::triage::{Depth, Panel, Runs, Store, StoreError};
use crate::workers;
use harvest::{Batch, Harvest};
use ledger::Ledger;
use plan::Task;

/// Why a campaign cannot go on.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Compiler(#[from] rustc::Error),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("cannot start a thread: {0}")]
    Thread(#[from] std::io::Error),
}

/// Runs the campaign until its budget is spent or the panel's interrupt is set.
pub fn run(
    plan: &Plan,
    panel: &Panel,
    store: &Store,
    notify: &mut dyn FnMut(Event<'_>),
) -> Result<Summary, Error> {
    let start = Instant::now();
    let deadline = plan.time.and_then(|time| start.checked_add(time));
    // What is found at the last moment is still minimized, within reason.
    let overtime = plan.time.map(|time| (time / 4).max(Duration::from_secs(15)));
    let last_call = deadline.zip(overtime).and_then(|(deadline, overtime)| deadline.checked_add(overtime));
    let mut ledger = Ledger::new(
        panel.clone(),
        store.clone(),
        format!("seed {}", plan.seed),
        plan.minimize_time,
        last_call,
    );
    ledger.open_journal(plan.part(panel))?;

    let mut tasks = plan.tasks().peekable();
    let in_time =
        |_: &Task| !panel.interrupt().is_set() && deadline.is_none_or(|deadline| Instant::now() < deadline);
    workers::in_order(
        plan.jobs,
        tasks.peeking_take_while(in_time),
        |task| work(plan, panel, &task),
        |harvest| match harvest {
            Ok(harvest) => ledger.file(harvest, notify),
            Err(rustc::Error::Interrupted) => Ok(()),
            Err(error) => Err(error.into()),
        },
    )?;

    let ran_out_of_time = plan.programs.is_some() && tasks.next().is_some();
    ledger.store_journal(!panel.interrupt().is_set() && !ran_out_of_time)?;
    ledger.file_examples()?;
    Ok(ledger.summary(Some(plan)))
}

fn work(plan: &Plan, panel: &Panel, task: &Task) -> Result<Harvest, rustc::Error> {
    let mut batch = Batch::default();
    for (index, program) in task.programs(plan.recipe(panel.edition())) {
        batch.push(index, program, panel);
    }
    // Theorem 6.1 is tested in the optimized build, if there is one.
    let optimize = panel.judges.iter().all(|judge| judge.compiler.profiles().contains(&Profile::Optimized));
    let runs = if panel.first().model == Model::Flux && optimize {
        Runs::Only(Profile::Optimized)
    } else {
        Runs::All
    };
    let depth =
        Depth { runs: if plan.runs(task) { runs } else { Runs::None }, explain: true, ..Depth::default() };
    let compiled = harvest::compile(panel, &batch.cases())?;
    let reach = if plan.tracks_reach { batch.reach() } else { Reach::default() };
    Ok(Harvest { reach, ..batch.harvest(panel, compiled, depth)? })
}
