//! The stages of a count of characters: the rules, antichain by antichain, and then the direct counter.

use rayon::prelude::*;

use super::census::{Census, Counter, state};
use super::direct::DistinctCores;
use super::memory::{Memory, Piece};
use super::{Characters, Setting};
use crate::error::Error;
use crate::jobs::storage::{Countable, Coverage, DirectPass, Filled, Pass, Split, States, Work};
use crate::jobs::sum::{Leftover, Pending, Sum};
use crate::jobs::task::Task;
use crate::jobs::threads;
use crate::jobs::{Afforded, size};
use crate::report::Subject;
use crate::search::{Assumptions, Position, Share};
use crate::theories::RuleSet;
use crate::theories::parameters::Goal;
use crate::theories::quattern::{Antichains, Block, Reducer, Start, Starts, Tables, is_of_antichain};

/// An antichain with more nonabelian cores has the rest cut into parts, which are saved, and those into pieces for
/// the threads. The first two numbers give the positions in a checkpoint their meaning.
const PATIENCE: usize = 512;
const PART: usize = 512;
const PIECE: usize = 16;

/// A group with no more antichains than this spends its time in the cores, and would gain nothing from remembering states.
const FEW_ANTICHAINS: usize = 1 << 15;

/// The sum of the deferred cores of a long antichain, after what is `open` among its first cores. All that is
/// unresolved then stays in its order, wherever the run has been interrupted.
fn in_parts<C: Sync>(
    work: &Work,
    unit: u64,
    share: Share,
    open: Sum,
    cores: &[C],
    sum: impl Fn(&[C]) -> Sum + Sync,
) -> Result<Sum, Error> {
    let length = cores.len().div_ceil(PART);
    let mut open = Some(open);
    let shares = share.divide(length);
    let part = |(number, part): (usize, &[C])| {
        let _share = shares();
        let pieces = part.par_chunks(PIECE).with_max_len(1).map(&sum).reduce(Sum::default, Sum::plus);
        let first = open.take().filter(|_| number == 0).unwrap_or_default();
        (first.plus(pieces), (number + 1 < length).then(|| vec![number as u32 + 1]))
    };
    let parts = |start: Position| {
        cores.chunks(PART).enumerate().skip(start.first().map_or(0, |&number| number as usize)).map(part)
    };
    work.in_parts(unit, parts, Sum::add, |sum| sum)
}

pub struct CharacterSearch<'a, const W: usize> {
    pub job: &'a Characters<'a>,
    pub tables: &'a Tables<'a, W>,
    pub starts: Starts<'a, W>,
}

impl<const W: usize> CharacterSearch<'_, W> {
    /// A block is counted from memory. Only where that has no answer is it halved, and then reduced as usual.
    fn search_blocks(
        &self,
        (rules, work): (&RuleSet, &Work),
        setting: Setting<W>,
        reducer: &Reducer<W>,
        states: &States,
    ) -> Result<(), Error> {
        let memory = Memory::new(reducer, setting.resolver, states);
        let mut in_cutting = Assumptions::default();
        let blocks = self.starts.clone().blocks(reducer, &mut in_cutting);
        let shares = self.job.begin("characters").divide(blocks.len());
        let add = |(census, open): &mut (Census, Sum), unit, (block, _share): (Block<W>, Share)| {
            let mut assumptions = in_cutting.clone();
            memory.divide(block, &mut |piece| match piece {
                Piece::Counted(known) => census.add(known),
                Piece::Left((antichain, state)) => {
                    let counter = Counter::new(setting, census, unit, antichain);
                    reducer.reduce(
                        state,
                        &mut assumptions,
                        &mut Counter { memory: Some(&memory), ..counter },
                    );
                }
            });
            census.assumptions.extend(&assumptions);
            open.add(setting.thoroughly(
                reducer,
                rules,
                census.take_open(unit).sum(rules),
                self.job.pruning(),
            )?);
            Ok(())
        };
        let units = (0..).zip(blocks.into_iter().map(|block| (block, shares())));
        work.run(self.job.threads, units, add, |(census, open): (Census, Sum)| census.sum(rules).plus(open))
    }
}

impl<const W: usize> Countable for CharacterSearch<'_, W> {
    fn remembers(&self) -> bool {
        self.job.remembers(self.tables, &self.starts)
    }

    /// A work unit is an antichain or another [start](Starts), or what an earlier pass has left of one.
    fn search(&self, Pass { rules, extension, work, earlier }: Pass) -> Result<(), Error> {
        let CharacterSearch { job, tables, ref starts } = *self;
        let goal = Goal::counting(job.listing);
        let solver = job.solver(rules, goal, extension);
        let reducer = rules.reducer(tables).listing(job.listing).up_to(job.pruning());
        let resolver = job.resolver(&solver, goal);
        let setting = Setting { tables, resolver: &resolver };
        let Some(earlier) = earlier else {
            if let Some(states) = work.states() {
                let outcome = self.search_blocks((rules, work), setting, &reducer, &states);
                states.close(outcome.is_ok());
                return outcome;
            }
            let mut in_cutting = Assumptions::default();
            let starts = starts.clone().cut(&reducer, &mut in_cutting);
            let shares = job.shares("characters", starts.clone());
            let add = |(census, long): &mut (Census, Sum), unit, (start, share): (Start<W>, Share)| {
                let ((antichain, state), mut assumptions) = (start, in_cutting.clone());
                let mut counter = Counter::new(setting, census, unit, antichain);
                counter.patience = PATIENCE;
                reducer.reduce(state, &mut assumptions, &mut counter);
                let deferred = counter.deferred;
                census.assumptions.extend(&assumptions);
                census.antichains += u64::from(is_of_antichain(&start));
                if deferred.is_empty() && !census.has_open() {
                    return Ok(());
                }
                let mut own = census.take_open(unit).sum(rules);
                if !deferred.is_empty() {
                    let sum = |cores: &[_]| setting.sum(&reducer, rules, (unit, antichain), cores, None);
                    let last = in_parts(work, unit, share, own, &deferred, sum)?;
                    own = work.take_back(unit).plus(last);
                }
                long.add(setting.thoroughly(&reducer, rules, own, job.pruning())?);
                Ok(())
            };
            let units = (0..).zip(starts.map(|start| (start, shares())));
            let threads = threads::for_size(job.threads, job.system.root_count());
            return work
                .run(threads, units, add, |(census, long): (Census, Sum)| census.sum(rules).plus(long));
        };
        let units = earlier.pending();
        let shares = job.begin("open cores of").divide(units.len());
        let add = |sum: &mut Sum, _, (cores, _share): (Vec<Pending>, Share)| {
            setting.retry_all(&reducer, rules, &cores, job.pruning()).map(|own| sum.add(own))
        };
        let units = units.into_iter().map(|(unit, cores)| (unit, (cores, shares())));
        work.run(job.threads, units, add, |sum| sum)
    }

    fn count_open(&self, _: u64, open: &[Leftover], pass: DirectPass) -> Result<Afforded<()>, Error> {
        // A direct count stands for all that is open, so it is made only if each of those is a core.
        let Some(sets) = open.iter().map(|open| open.what.core()).collect::<Option<Vec<_>>>() else {
            return Ok(Ok(()));
        };
        let cores = sets.into_iter().map(|sets| Ok(state(&self.job.system, sets)?.1));
        let cores = DistinctCores::of(self.tables, &cores.collect::<Result<Vec<_>, Error>>()?);
        cores.map_or(Ok(Ok(())), |cores| cores.count_in(pass, Coverage::Open(open.len() as u64)))
    }

    fn count_instead(&self, pass: DirectPass) -> Result<Afforded<()>, Error> {
        let CharacterSearch { job, tables, ref starts, .. } = *self;
        let pool = pass.direct.pool()?;
        if !pass.is_wanted()
            && (pass.direct.is_too_large()
                || !pool.install(|| job.rules_only_cost_time(tables, pass.rules))?)
        {
            return Ok(Ok(()));
        }
        let found = pool.install(|| job.distinct_cores(tables, pass.rules, starts.clone()))?;
        found.map_or(Ok(Ok(())), |(cores, numbers)| {
            cores.count_in(pass, Coverage::Whole(numbers.nonabelian, numbers))
        })
    }
}

impl Characters<'_> {
    /// Whether its count remembers states, which it can unless it must name or count each core or firing.
    pub(crate) fn remembers<const W: usize>(&self, tables: &Tables<W>, starts: &Starts<W>) -> bool {
        self.wants_only_numbers()
            && self.rules.program.meter.is_none()
            && Antichains::new(tables, starts.roots()).nth(FEW_ANTICHAINS).is_some()
            && self.rules.reducer(tables).is_local()
    }

    pub(super) fn fill_with<const W: usize>(
        &self,
        split: &Split,
        total_of: Option<Subject>,
    ) -> Result<Filled, Error> {
        let tables = self.tables::<W>();
        let only = self.restriction(&tables)?;
        let task = Task { total_of, ..self.task(only.as_ref()) };
        only.iter()
            .for_each(|sets| size::announce_antichain(&self.rules.monitor, &self.system, sets.s.len()));
        let direct = self.at_q.counter(&self.field, self.threads, &self.rules.monitor)?;
        let search = CharacterSearch { job: self, tables: &tables, starts: self.starts(&tables)? };
        split.run(task, (&self.system, &self.rules), direct, &search)
    }
}
