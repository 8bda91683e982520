//! What one process has counted so far. It is stored as the campaign goes, so that a kill loses little of it.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};

use serde::{Deserialize, Serialize};

use super::plan::Shard;
use super::summary::Tally;
use crate::triage::format;

/// Which programs a process judges.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    /// The same for processes that put the same sequence of programs to the same compilers.
    pub campaign: String,
    /// How many programs the shards split between them, unless they go on for a time.
    pub budget: Option<u64>,
    pub shard: Shard,
}

/// The contents of a file in a store's `campaigns`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Journal {
    /// No other process has it, not even another attempt at the same part.
    pub name: String,
    #[serde(flatten)]
    pub part: Part,
    pub compilers: Vec<String>,
    pub started_at: u64,
    pub seconds: f64,
    /// Whether it did all that it set out to.
    pub finished: bool,
    pub tally: Tally,
    /// By cluster.
    pub findings: BTreeMap<String, FindingCount>,
    /// By sort.
    pub own_faults: BTreeMap<String, FaultCount>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct FindingCount {
    pub count: u64,
    pub found_at: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct FaultCount {
    pub count: u64,
    pub message: String,
}

impl Part {
    /// All of a campaign that no other process repeats, such as libFuzzer's.
    pub(super) fn unique(name: &str) -> Part {
        Part { campaign: format!("{name}-{}", random_name()), budget: None, shard: Shard::WHOLE }
    }
}

impl Journal {
    pub fn new(part: Part, compilers: Vec<String>) -> Journal {
        let (index, count) = part.shard.numbers();
        Journal {
            name: format!("{}-shard-{index}-of-{count}-{}", part.campaign, random_name()),
            part,
            compilers,
            started_at: format::now(),
            seconds: 0.0,
            finished: false,
            tally: Tally::default(),
            findings: BTreeMap::new(),
            own_faults: BTreeMap::new(),
        }
    }

    /// Of two attempts at one part, the greater is counted.
    pub fn progress(&self) -> impl Ord + use<> {
        let findings: u64 = self.findings.values().map(|sightings| sightings.count).sum();
        (self.tally.taken(), self.finished, findings, self.started_at)
    }
}

fn random_name() -> String {
    format!("{:08x}", RandomState::new().hash_one(()) as u32)
}
