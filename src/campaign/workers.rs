//! Work on several threads whose results arrive in order.

use std::collections::BTreeMap;
use std::io;
use std::num::NonZeroUsize;
use std::sync::{Mutex, mpsc};
use std::thread;

/// The stack of every thread that walks terms. It is address space only, until it is used.
pub const STACK_BYTES: usize = 256 << 20;

/// How many results may wait for a busy consumer before the workers wait too.
const BACKLOG: usize = 32;

/// Does `work` on each task, `jobs` at a time, and hands the results to `consume` in the order of the tasks.
/// The first error of `consume` ends it.
pub fn in_order<T, R: Send, E: From<io::Error>>(
    jobs: NonZeroUsize,
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
    mut consume: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let workers = jobs.get().min(tasks.size_hint().1.unwrap_or(usize::MAX));
    let tasks = Mutex::new(tasks.enumerate());
    let next_task = || tasks.lock().ok()?.next();
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(BACKLOG);
        for _ in 0..workers {
            let (sender, work, next_task) = (sender.clone(), &work, &next_task);
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                while let Some((number, task)) = next_task()
                    && sender.send((number, work(task))).is_ok()
                {}
            })?;
        }
        drop(sender);
        let mut early = BTreeMap::new();
        let mut due = 0;
        for (number, result) in receiver {
            early.insert(number, result);
            while let Some(result) = early.remove(&due) {
                consume(result)?;
                due += 1;
            }
        }
        Ok(())
    })
}
