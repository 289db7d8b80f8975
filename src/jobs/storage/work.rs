//! Handing work units to threads, and gathering what they find.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::checkpoint::Checkpoint;
use super::record::{Record, Run, Shard};
use super::states::States;
use crate::error::Error;
use crate::jobs::sum::Sum;
use crate::jobs::threads;
use crate::search::{Monitor, Position};
use crate::theories::conditions::Extension;

/// How long a thread keeps its results to itself.
const HAND_IN: Duration = Duration::from_millis(250);
/// The least time between two checkpoints. It is also ten times as long as the last one took to write.
const SAVE: Duration = Duration::from_millis(500);

/// The units of one run. When they are handed in depends on the clock, but their sum does not.
pub struct Work<'a> {
    extension: Extension,
    checkpoint: Option<&'a Checkpoint>,
    monitor: &'a Monitor,
    shared: Mutex<Shared<'a>>,
}

struct Shared<'a> {
    record: &'a mut Record,
    /// The degree of the case, or `None` for the direct count.
    degree: Option<u64>,
    shard: Shard,
    /// The long units whose saved parts have been taken back.
    taken_back: BTreeSet<u64>,
    /// `None` once a save has failed.
    next_save: Option<Instant>,
}

impl Shared<'_> {
    fn run(&mut self) -> &mut Run {
        match self.degree {
            Some(degree) => self.record.runs.entry(degree).or_default(),
            None => &mut self.record.direct.get_or_insert_default().run,
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Work<'a> {
    /// Takes up the record's run for a case, or begins it with the sum that `start` gives.
    pub(super) fn resume(
        record: &'a mut Record,
        extension: &Extension,
        checkpoint: Option<&'a Checkpoint>,
        monitor: &'a Monitor,
        start: impl FnOnce() -> Sum,
    ) -> Work<'a> {
        let degree = extension.degree().unwrap_or(1);
        let run = record.runs.entry(degree).or_insert_with(|| Run { sum: start(), ..Run::default() });
        extension.ask(run.period.get());
        let degree = Some(degree);
        let shard = record.shard;
        let next_save = Some(Instant::now() + SAVE);
        Work {
            extension: extension.clone(),
            checkpoint,
            monitor,
            shared: Mutex::new(Shared { record, degree, shard, taken_back: BTreeSet::new(), next_save }),
        }
    }

    /// Takes up one shard of the record's direct count.
    pub(super) fn direct(
        record: &'a mut Record,
        shard: Shard,
        checkpoint: Option<&'a Checkpoint>,
        monitor: &'a Monitor,
    ) -> Work<'a> {
        let shared = Mutex::new(Shared {
            record,
            degree: None,
            shard,
            taken_back: BTreeSet::new(),
            next_save: Some(Instant::now()),
        });
        Work { extension: Extension::unknown(), checkpoint, monitor, shared }
    }

    /// What the run has remembered so far, if it does remember states.
    pub fn states(&self) -> Option<States<'a>> {
        let shared = lock(&self.shared);
        let file = || self.checkpoint?.journal(shared.record, shared.degree?);
        shared.record.remembers.then(|| States::resume(file(), &self.extension, self.monitor))
    }

    pub(super) fn is_finished(&self) -> bool {
        lock(&self.shared).run().finished
    }

    pub(super) fn finish(&self) -> Result<(), Error> {
        let mut shared = lock(&self.shared);
        let run = shared.run();
        (run.finished, run.done) = (true, Default::default());
        run.sum.sort();
        self.save(&mut shared)
    }

    fn save(&self, shared: &mut Shared) -> Result<(), Error> {
        let began = Instant::now();
        shared.run().period = self.extension.period().try_into().unwrap_or(std::num::NonZero::<u64>::MIN);
        shared.next_save = None;
        self.checkpoint.map_or(Ok(()), |checkpoint| checkpoint.write(shared.record))?;
        shared.next_save = Some(Instant::now() + SAVE.max(10 * began.elapsed()));
        Ok(())
    }

    fn hand_in(&self, sum: Sum, spans: Vec<(u64, u64)>) -> Result<(), Error> {
        let mut shared = lock(&self.shared);
        for (start, end) in spans {
            let (is_in_sum, run) = (shared.taken_back.remove(&(end - 1)), shared.run());
            run.done.insert(start, end);
            // The earlier parts of a unit come first, which keeps its unresolved families in their order.
            run.begun
                .remove(&(end - 1))
                .into_iter()
                .filter(|_| !is_in_sum)
                .for_each(|begun| run.sum.add(begun.sum));
        }
        shared.run().sum.add(sum);
        self.save_if_due(&mut shared)
    }

    fn save_if_due(&self, shared: &mut Shared) -> Result<(), Error> {
        if shared.next_save.is_some_and(|due| Instant::now() >= due) { self.save(shared) } else { Ok(()) }
    }

    /// Whether there is a checkpoint, so that a long unit had better be searched [in parts](Self::in_parts).
    pub fn is_saved(&self) -> bool {
        self.checkpoint.is_some()
    }

    /// Adds the `parts` of a unit to a tally, from where a checkpoint has left off. Each comes with the position
    /// of the next. What has been found is handed in now and then, and the `sum` of the rest is returned.
    pub fn in_parts<P, T: Default, I: Iterator<Item = (P, Option<Position>)>>(
        &self,
        number: u64,
        parts: impl FnOnce(Position) -> I,
        add: impl Fn(&mut T, P),
        sum: impl Fn(T) -> Sum,
    ) -> Result<Sum, Error> {
        let start = lock(&self.shared).run().begun.get(&number).map(|begun| begun.position.clone());
        let (mut tally, mut since) = (T::default(), Instant::now());
        for (part, next) in parts(start.unwrap_or_default()) {
            add(&mut tally, part);
            self.monitor.unless_cancelled()?;
            if let Some(next) = next.filter(|_| self.is_saved() && since.elapsed() >= HAND_IN) {
                let (found, mut shared) = (sum(std::mem::take(&mut tally)), lock(&self.shared));
                let begun = shared.run().begun.entry(number).or_default();
                begun.position = next;
                begun.sum.add(found);
                self.save_if_due(&mut shared)?;
                since = Instant::now();
            }
        }
        Ok(sum(tally))
    }

    /// The sum of the parts of a unit that have been handed in, which the caller must now add. The checkpoint keeps them
    /// until it has.
    pub fn take_back(&self, number: u64) -> Sum {
        let mut shared = lock(&self.shared);
        shared.taken_back.insert(number);
        shared.run().begun.get(&number).map(|begun| begun.sum.clone()).unwrap_or_default()
    }

    /// Has each thread `add` units to a tally of its own, of which it hands in the `sum` now and then.
    /// The units come with ascending numbers. Those that are done, or belong to another shard, are left out.
    pub fn run<U: Send, T: Default>(
        &self,
        threads: usize,
        units: impl Iterator<Item = (u64, U)> + Send,
        add: impl Fn(&mut T, u64, U) -> Result<(), Error> + Sync,
        sum: impl Fn(T) -> Sum + Sync,
    ) -> Result<(), Error> {
        let (shard, done) = {
            let mut shared = lock(&self.shared);
            (shared.shard, shared.run().done.clone())
        };
        // A unit stands for the numbers left out before it too, so that what is done is a few long spans.
        let own = units.filter(|&(number, _)| shard.has(number) && !done.contains(number));
        let queue = Mutex::new(Some(
            own.scan(0, |next, (number, unit)| Some((std::mem::replace(next, number + 1), number, unit)))
                .fuse(),
        ));
        let next = || lock(&queue).as_mut()?.next();
        let worker = || {
            let (mut tally, mut spans, mut since) = (T::default(), Vec::new(), Instant::now());
            while let Some((start, number, unit)) = next() {
                add(&mut tally, number, unit)?;
                // A unit that has been cut short must not reach the checkpoint.
                self.monitor.unless_cancelled()?;
                if self.checkpoint.is_some() {
                    spans.push((start, number + 1));
                    if since.elapsed() >= HAND_IN {
                        self.hand_in(sum(std::mem::take(&mut tally)), std::mem::take(&mut spans))?;
                        since = Instant::now();
                    }
                }
            }
            self.hand_in(sum(tally), spans)
        };
        let outcomes = threads::pool(threads)?.broadcast(|_| worker().inspect_err(|_| *lock(&queue) = None));
        outcomes.into_iter().collect()
    }
}
