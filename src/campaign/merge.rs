//! Many stores as one summary, in which no program and no finding is counted twice.
//!
//! Findings come from the folders and counts from the journals. So a finding shows even if the process that
//! stored it was killed before it could count it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use itertools::Itertools;
use serde::Serialize;

use super::cluster::{self, Cluster};
use super::journal::{FaultCount, FindingCount, Journal};
use super::summary::{OwnFault, Summary, Tally};
use crate::rustc::Interrupt;
use crate::triage::report::Exhibit;
use crate::triage::{Store, StoreError, Stored};

/// The most missing shards of one campaign that are named.
const MAX_MISSING: usize = 1000;

#[derive(Debug, Serialize)]
pub struct Merged {
    #[serde(flatten)]
    pub summary: Summary,
    pub campaigns: Vec<Campaign>,
    /// By bucket.
    #[serde(skip)]
    pub examples: BTreeMap<String, Exhibit>,
}

/// The shards of one campaign, split in one way.
#[derive(Debug, Serialize)]
pub struct Campaign {
    pub name: String,
    pub compilers: Vec<String>,
    pub programs: u64,
    pub shards: u64,
    /// The shards that left no journal, as `I/N`.
    pub missing: Vec<String>,
    /// Those that were stopped early, or are still running.
    pub unfinished: Vec<String>,
    /// False if the same programs, split in another way, got further and are counted instead.
    pub counted: bool,
    pub started_at: u64,
    pub ended_at: u64,
}

/// Reads stores, and goes on past what it cannot read.
#[derive(Default)]
pub struct Merger {
    stores: Vec<Store>,
    pub problems: Vec<StoreError>,
}

impl Merger {
    /// Takes the stores in and below `dirs`, each once.
    pub fn new(dirs: &[PathBuf]) -> Merger {
        let mut merger = Merger::default();
        let stores = dirs.iter().flat_map(|dir| Store::below(dir));
        merger.stores = sift(stores, &mut merger.problems).into_iter().unique_by(place).collect();
        merger
    }

    pub fn is_empty(&self) -> bool {
        self.stores.is_empty()
    }

    /// Adds what the stores hold to `out`, which then stands for them.
    /// An interrupt leaves some findings out.
    pub fn copy_into(&mut self, out: Store, interrupt: &Interrupt) -> Result<(), StoreError> {
        self.stores.retain(|store| place(store) != place(&out));
        let findings = self.findings().into_iter().take_while(|_| !interrupt.is_set());
        let findings = findings.map(|finding| out.adopt_finding(finding));
        for copied in findings.chain(self.stores.iter().map(|store| out.adopt_examples(store))) {
            match copied {
                Err(error @ StoreError::Write { .. }) => return Err(error),
                other => self.problems.extend(other.err()),
            }
        }
        let kept: Vec<Journal> = out.journals().into_iter().flatten().collect();
        for journal in self.journals() {
            if !kept.iter().any(|kept| kept.name == journal.name && kept.progress() >= journal.progress()) {
                out.keep_journal(&journal.name, &journal)?;
            }
        }
        self.stores = vec![out];
        Ok(())
    }

    pub fn merge(&mut self) -> Merged {
        let journals = self.journals();
        let (campaigns, counted) = campaigns(&journals);
        let mut tally = Tally::default();
        counted.iter().for_each(|journal| tally.add(journal.tally.clone()));
        let findings = cluster::fold(clusters(self.findings(), &journals, &counted).into_iter());
        let lists = journals
            .iter()
            .map(|journal| &journal.compilers)
            .chain(findings.iter().map(|cluster| &cluster.compilers));
        let compilers = lists.flatten().unique().cloned().collect();
        let summary = Summary {
            tally,
            findings,
            own_faults: self.own_faults(&counted),
            compilers,
            interrupted: counted.iter().any(|journal| !journal.finished),
            seconds: counted.iter().fold(0.0, |seconds, journal| seconds + journal.seconds),
            ..Summary::default()
        };
        let examples = sift(self.stores.iter().flat_map(Store::examples), &mut self.problems);
        Merged { summary, campaigns, examples: examples.into_iter().rev().collect() }
    }

    /// The best first.
    fn findings(&mut self) -> Vec<Stored> {
        let mut findings = sift(self.stores.iter().flat_map(Store::findings), &mut self.problems);
        findings.sort_by(|one, other| one.record.rank().cmp(&other.record.rank()));
        findings
    }

    /// Of the copies of one journal, only the latest.
    fn journals(&mut self) -> Vec<Journal> {
        let mut journals: Vec<Journal> =
            sift(self.stores.iter().flat_map(Store::journals), &mut self.problems);
        journals.sort_by_key(Journal::progress);
        let by_name: BTreeMap<String, Journal> =
            journals.into_iter().map(|journal| (journal.name.clone(), journal)).collect();
        by_name.into_values().collect()
    }

    fn own_faults(&self, counted: &[&Journal]) -> Vec<OwnFault> {
        let mut faults: BTreeMap<&str, OwnFault> = BTreeMap::new();
        for (sort, FaultCount { count, message }) in counted.iter().flat_map(|journal| &journal.own_faults) {
            if let Some(dir) =
                self.stores.iter().map(|store| store.own_fault_dir(sort)).find(|dir| dir.exists())
            {
                let first = OwnFault { message: message.clone(), count: 0, dir: dir.display().to_string() };
                faults.entry(sort).or_insert(first).count += count;
            }
        }
        faults.into_values().collect()
    }
}

impl Merged {
    pub fn is_complete(&self) -> bool {
        self.campaigns.iter().all(|campaign| !campaign.counted || campaign.is_complete())
    }
}

impl Campaign {
    /// `shards` holds one journal of each, and at least one.
    fn of(shards: &[&Journal]) -> Campaign {
        let first = shards[0];
        let count = first.part.shard.numbers().1;
        let present: BTreeSet<u64> = shards.iter().map(|journal| journal.part.shard.numbers().0).collect();
        let missing = (0..count).filter(|index| !present.contains(index)).take(MAX_MISSING);
        let unfinished = shards.iter().filter(|journal| !journal.finished);
        let ends =
            shards.iter().map(|journal| journal.started_at.saturating_add(journal.seconds.ceil() as u64));
        Campaign {
            name: first.part.campaign.clone(),
            compilers: first.compilers.clone(),
            programs: shards.iter().map(|journal| journal.tally.programs).sum(),
            shards: count,
            missing: missing.map(|index| format!("{index}/{count}")).collect(),
            unfinished: unfinished.map(|journal| journal.part.shard.to_string()).collect(),
            counted: false,
            started_at: shards.iter().map(|journal| journal.started_at).min().unwrap_or(0),
            ended_at: ends.max().unwrap_or(0),
        }
    }

    fn is_complete(&self) -> bool {
        self.missing.is_empty() && self.unfinished.is_empty()
    }

    /// What a reader of the counts should know about it, in sentences.
    pub fn remarks(&self) -> Vec<String> {
        let name = &self.name;
        let about = |shards: &[String], state: &str| match shards {
            [] => None,
            [_] if self.shards == 1 => Some(format!("{name} is {state}")),
            [shard] => Some(format!("shard {shard} of {name} is {state}")),
            shards => Some(format!("shards {} of {name} are {state}", shards.join(", "))),
        };
        let superseded = (!self.counted).then(|| {
            format!(
                "{} programs of {name} are not counted, since another run of that seed got as far",
                self.programs
            )
        });
        let gaps = [about(&self.missing, "missing"), about(&self.unfinished, "unfinished")];
        gaps.into_iter().chain([superseded]).flatten().collect()
    }
}

/// The campaigns, and the journals that count.
///
/// However a campaign is split and wherever it stops, it goes through the same programs. So only the split that
/// got furthest counts, and in that only each shard's furthest attempt.
fn campaigns(journals: &[Journal]) -> (Vec<Campaign>, Vec<&Journal>) {
    let mut splits: BTreeMap<_, BTreeMap<u64, &Journal>> = BTreeMap::new();
    for journal in journals.iter().sorted_by_key(|journal| journal.progress()) {
        let (index, count) = journal.part.shard.numbers();
        splits
            .entry((&journal.part.campaign, journal.part.budget, count))
            .or_default()
            .insert(index, journal);
    }
    let splits = splits.into_values().map(|shards| shards.into_values().collect_vec());
    let splits = splits.map(|shards| (Campaign::of(&shards), shards));
    let (mut campaigns, mut counted, mut names) = (Vec::new(), Vec::new(), BTreeSet::new());
    for (mut campaign, shards) in
        splits.sorted_by_key(|(campaign, _)| (campaign.programs, campaign.is_complete())).rev()
    {
        campaign.counted = names.insert(campaign.name.clone());
        counted.extend(shards.into_iter().filter(|_| campaign.counted));
        campaigns.push(campaign);
    }
    campaigns.sort_by_key(|campaign| (campaign.started_at, campaign.name.clone()));
    (campaigns, counted)
}

/// One for each cluster's name. `findings` has the best first.
fn clusters(findings: Vec<Stored>, journals: &[Journal], counted: &[&Journal]) -> Vec<Cluster> {
    let mut clusters: BTreeMap<String, Cluster> = BTreeMap::new();
    for finding in findings {
        let (name, found_at) = (finding.record.cluster.clone(), finding.record.found_at);
        let case = Cluster::new(finding, 0, found_at);
        match clusters.get_mut(&name) {
            Some(best) => best.absorb(case),
            None => drop(clusters.insert(name, case)),
        }
    }
    for (name, cluster) in &mut clusters {
        let seen = |journal: &Journal| journal.findings.get(name).copied();
        let count: u64 =
            counted.iter().filter_map(|journal| seen(journal)).map(|FindingCount { count, .. }| count).sum();
        cluster.count = count.max(1);
        cluster.found_at =
            journals.iter().filter_map(seen).fold(cluster.found_at, |first, seen| first.min(seen.found_at));
    }
    clusters.into_values().collect()
}

/// The same for two paths to one store.
fn place(store: &Store) -> PathBuf {
    store.root().canonicalize().unwrap_or_else(|_| store.root().to_owned())
}

fn sift<T>(results: impl Iterator<Item = Result<T, StoreError>>, problems: &mut Vec<StoreError>) -> Vec<T> {
    results.filter_map(|result| result.map_err(|problem| problems.push(problem)).ok()).collect()
}
