//! How many classes a space has, estimated before they are counted.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::classes::{Counter, class_of};
use super::featherweight::Choice;
use super::{Branch, StateId};
use crate::model::fr::Prefix;

/// How many statements a forecast tries.
const FORECAST_STEPS: u64 = 500_000;

/// What counting a whole space will take.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    pub classes: f64,
    pub time: Duration,
}

#[derive(Default)]
struct Survey {
    /// The classes that the latest statement led to first.
    layer: Vec<(StateId, Prefix)>,
    seen: FxHashSet<Vec<u8>>,
    /// How many classes have been gone on from, and with how many tokens.
    expanded: usize,
    steps: u64,
}

impl Counter<'_> {
    /// Finds the classes after one statement, two statements and so on, for a second or so. If that is not all of
    /// them, it goes on from how fast their number grew.
    pub fn forecast(&self) -> Forecast {
        let start = Instant::now();
        let mut survey = Survey { layer: vec![(self.tree.root, Prefix::default())], ..Survey::default() };
        let mut sizes = vec![1.0];
        while !survey.layer.is_empty() && survey.steps < FORECAST_STEPS {
            sizes.push(self.next_layer(&mut survey));
        }
        let classes = sizes.iter().sum::<f64>() + later_classes(&sizes, self.longest());
        let seconds = start.elapsed().as_secs_f64() * classes / survey.expanded as f64;
        Forecast { classes, time: Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX) }
    }

    /// Takes the survey one statement further. Gives the size of the new layer, in proportion if it is cut short.
    fn next_layer(&self, survey: &mut Survey) -> f64 {
        let (mut pending, mut done) = (std::mem::take(&mut survey.layer), 0);
        while let Some((state, prefix)) = pending.pop_if(|_| survey.steps < 2 * FORECAST_STEPS) {
            for branch in &self.tree.nodes[state].branches {
                let Some(next) = branch.next.filter(|&next| self.is_open(next)) else { continue };
                let successors = self.successors(branch, &prefix).filter(|prefix| !self.is_settled(prefix));
                let new = successors.filter(|prefix| survey.seen.insert(class_of(next, prefix)));
                let layer = if self.statements.contains_key(&branch.choice) {
                    &mut survey.layer
                } else {
                    &mut pending
                };
                layer.extend(new.map(|prefix| (next, prefix)));
                survey.steps += branch.tokens;
            }
            done += 1;
        }
        survey.expanded += done;
        survey.layer.len() as f64 * (done + pending.len()) as f64 / done as f64
    }

    /// Whether a statement can still come.
    fn is_open(&self, state: StateId) -> bool {
        !self.only_closes(state)
            || self.tree.nodes[state].branches[0].next.is_some_and(|next| self.is_open(next))
    }

    /// The most statements in one program.
    fn longest(&self) -> usize {
        // A node is numbered after all that it leads to.
        let mut longest: Vec<usize> = Vec::new();
        for node in &self.tree.nodes {
            let through = |branch: &Branch<Choice>| {
                usize::from(self.statements.contains_key(&branch.choice))
                    + branch.next.map_or(0, |next| longest[next.index()])
            };
            longest.push(node.branches.iter().map(through).max().unwrap_or(0));
        }
        longest[self.tree.root.index()]
    }
}

/// How many classes follow those after 0, 1, 2, … statements, which number `sizes`.
///
/// A few variables can point at each other in only so many ways, and beyond that only their chains of boxes get
/// longer. So the number grows as a power of the number of statements, which the last two sizes give.
fn later_classes(sizes: &[f64], longest: usize) -> f64 {
    let ([.., before, last], known) = (sizes, (sizes.len() - 1) as f64) else { return 0.0 };
    let power = (last / before).ln() / (known / (known - 1.0).max(0.5)).ln();
    (sizes.len()..longest).map(|statements| last * (statements as f64 / known).powf(power.max(0.0))).sum()
}
