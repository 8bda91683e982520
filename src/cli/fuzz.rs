//! `oxidiff fuzz`: a campaign.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::compilers::{self, duration};
use super::output::{self, Status};
use super::present;
use crate::campaign::{self, Event, Plan, Shard, Tally};
use crate::generate::RUN_EVERY;
use crate::model::Model;
use crate::triage::Store;

/// The budget of a campaign that is given none.
const DEFAULT_TIME: Duration = Duration::from_secs(60);

/// How often progress is written where there is no terminal to draw a bar on.
const LINE_EVERY: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub struct Args {
    /// Decides the programs [default: a random one, which is printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after this many programs, which shards split between them
    #[arg(long, value_name = "N")]
    programs: Option<u64>,
    /// Stop after this long, such as 90s or 8h [default: 60s, unless --programs is given]
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,
    /// Do part I of N, counted from 0
    #[arg(long, value_name = "I/N", default_value = "0/1")]
    shard: Shard,
    /// The store: where findings and examples are kept
    #[arg(long, value_name = "DIR", default_value = Store::DEFAULT_ROOT)]
    out: PathBuf,
    /// Build and run the accepted programs of one batch in N [default: 10, or 1 with --model flux]
    #[arg(long, value_name = "N", conflicts_with = "no_run")]
    run_every: Option<NonZeroU64>,
    /// Take the programs that are generated for this model [default: that of --model]
    #[arg(long, value_name = "MODEL")]
    programs_for: Option<Model>,
    /// How long to minimize each finding
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = duration)]
    minimize_time: Duration,
    /// End with the constructs and the rules of nll that no program reached
    #[arg(long)]
    unreached: bool,
    /// Append a summary in Markdown to this file, such as "$GITHUB_STEP_SUMMARY"
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    #[command(flatten)]
    seeds: super::seeds::Args,
    #[command(flatten)]
    compilers: compilers::Args,
}

pub fn run(args: &Args, json: bool) -> Result<Status> {
    let model = args.compilers.model;
    let programs_for = args.programs_for.unwrap_or(model);
    [model, programs_for].into_iter().try_for_each(super::enumerate::require_generator)?;
    let panel = args.compilers.panel()?;
    let store = Store::open(&args.out)?;
    let run_every = args.run_every.or(NonZeroU64::new(if model == Model::Flux { 1 } else { RUN_EVERY }));
    let plan = Plan {
        programs_for,
        seeds: args.seeds.read(programs_for, panel.first().compiler.edition)?,
        strategy: args.seeds.search,
        tracks_reach: args.unreached,
        seed: args.seed.unwrap_or_else(|| RandomState::new().hash_one(()) % 1_000_000_000),
        programs: args.programs,
        time: args.time.or(args.programs.is_none().then_some(DEFAULT_TIME)),
        shard: args.shard,
        jobs: args.compilers.jobs(),
        run_every: run_every.filter(|_| !args.compilers.no_run),
        minimize_time: args.minimize_time,
    };
    for compiler in panel.judges.iter().map(|judge| &judge.compiler) {
        let polonius = if compiler.polonius { ", with Polonius" } else { "" };
        output::note(format_args!(
            "fuzzing `{compiler}` with --seed {}: {}{polonius}",
            plan.seed,
            compiler.title()
        ));
    }
    if args.seed.is_none() && args.shard != Shard::WHOLE {
        output::note("note: the shards of one campaign need the same --seed");
    }
    let mut progress = Progress::new(&plan)?;
    let summary = campaign::run(&plan, &panel, &store, &mut |event| progress.show(&event));
    progress.bar.finish_and_clear();
    let summary = summary?;
    if json {
        output::json(&summary)?
    } else {
        output::write(&summary)?
    }
    if let Some(path) = &args.markdown {
        present::append(path, &present::job_summary(&summary, &[]))?;
    }
    if !json {
        present::suggest_report(&summary);
    }
    Ok(if summary.has_new_finding() { Status::Found } else { Status::NothingNew })
}

/// A bar on a terminal, and plain lines elsewhere.
struct Progress {
    bar: ProgressBar,
    /// Whether the bar measures programs, and not seconds.
    counts_programs: bool,
    last_line: Instant,
    /// The clusters that have been announced as new.
    new: BTreeSet<String>,
}

impl Progress {
    fn new(plan: &Plan) -> Result<Progress> {
        let length = plan.share().or(plan.time.map(|time| time.as_secs())).unwrap_or(0);
        let style = ProgressStyle::with_template("{elapsed:>4} {bar:16} {percent:>3}% {wide_msg}")?;
        let bar = ProgressBar::new(length).with_style(style);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Ok(Progress {
            bar,
            counts_programs: plan.programs.is_some(),
            last_line: Instant::now(),
            new: BTreeSet::new(),
        })
    }

    fn show(&mut self, event: &Event<'_>) {
        event.announcement().iter().for_each(|line| self.bar.suspend(|| output::note(line)));
        match event {
            Event::Finding { cluster, .. } if cluster.known.is_none() => {
                self.new.insert(cluster.record.cluster.clone());
            }
            Event::Progress(tally) => self.update(tally, ""),
            Event::Minimizing(tally) => self.update(tally, "; minimizing"),
            Event::Finding { .. } | Event::OwnFault(_) => {}
        }
    }

    fn update(&mut self, tally: &Tally, activity: &str) {
        let seconds = self.bar.elapsed().as_secs();
        let message = format!("{tally}; {} new{activity}", self.new.len());
        if self.bar.is_hidden() && self.last_line.elapsed() >= LINE_EVERY {
            output::note(format_args!("{seconds} s: {message}"));
            self.last_line = Instant::now();
        }
        self.bar.set_position(if self.counts_programs { tally.taken() } else { seconds });
        self.bar.set_message(message);
    }
}
