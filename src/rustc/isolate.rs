//! Getting an answer for every program when one of them spoils the call.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::Error;

/// How many calls may be waiting out their time limit at once.
const MAX_OVERDUE: usize = 8;

/// What one call on several programs showed. Indices count within the call.
pub(super) enum Attempt<T> {
    /// The answers that stand. The programs that have none are tried again, without those that have.
    Settled(Vec<Option<T>>),
    /// Some program spoilt the call, perhaps this one.
    Spoilt {
        suspect: Option<usize>,
    },
    TimedOut,
}

/// Calls `attempt` on ever smaller groups of `programs` until each has an answer. `attempt` must settle a
/// group of one. A call that takes longer than `overdue` gives for its group no longer holds up the next.
pub(super) fn isolate<T: Send>(
    programs: &[&str],
    overdue: impl Fn(&[&str]) -> Duration,
    attempt: impl Fn(&[&str]) -> Result<Attempt<T>, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let mut answers: Vec<Option<T>> = programs.iter().map(|_| None).collect();
    let mut pending: Vec<Vec<usize>> = vec![(0..programs.len()).collect()];
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let mut running = 0;
        loop {
            pending.retain(|group| !group.is_empty());
            let mut patience = Duration::MAX;
            if let Some(group) = pending.pop_if(|_| running < MAX_OVERDUE) {
                let texts: Vec<&str> = group.iter().map(|&index| programs[index]).collect();
                patience = overdue(&texts);
                let (sender, attempt) = (sender.clone(), &attempt);
                scope.spawn(move || {
                    sender.send((catch_unwind(AssertUnwindSafe(|| attempt(&texts))), group)).is_ok()
                });
                running += 1;
            } else if running == 0 {
                return Ok(());
            }
            if let Ok((result, group)) = receiver.recv_timeout(patience) {
                running -= 1;
                let result = result.unwrap_or_else(|panic| resume_unwind(panic));
                pending.extend(regroup(group, result?, &mut answers));
            }
        }
    })?;
    Ok(answers.into_iter().flatten().collect())
}

/// Files the answers of one attempt, and gives the groups that are left to try.
fn regroup<T>(mut group: Vec<usize>, attempt: Attempt<T>, answers: &mut [Option<T>]) -> Vec<Vec<usize>> {
    let split = |group: &[usize], size: usize| group.chunks(size).map(<[usize]>::to_vec).collect();
    match attempt {
        Attempt::Settled(settled) if settled.iter().any(Option::is_some) => {
            for (&index, answer) in group.iter().zip(settled) {
                answers[index] = answer;
            }
            group.retain(|&index| answers[index].is_none());
            vec![group]
        }
        Attempt::Spoilt { suspect: Some(suspect) } => vec![vec![group.remove(suspect)], group],
        Attempt::Settled(_) | Attempt::Spoilt { suspect: None } => split(&group, group.len().div_ceil(2)),
        // Each step down costs a whole time limit, so there are only two or three of them.
        Attempt::TimedOut => split(&group, group.len().div_ceil(16)),
    }
}
