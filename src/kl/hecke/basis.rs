//! Basis elements within a limit on memory: from the table where it fits, and otherwise step by step.

use num_bigint::BigInt;

use super::pool::with_pool;
use super::stepwise::{Dense, Number, Stepwise, room};
use super::table::Table;
use crate::kl::coxeter::{CoxeterGroup, Element, Full, Memory, Nodes, Orbit, Symmetry, Words};
use crate::search::{Monitor, Share};

/// The part of the module that an interval of W^J spans.
pub struct Module {
    /// Sorted.
    pub orbit: Orbit,
    pub(super) symmetries: Vec<Symmetry>,
    /// No coefficient is negative if W_J is finite, by the theorem of Elias and Williamson.
    pub(super) is_positive: bool,
}

impl Module {
    pub fn new(group: &CoxeterGroup, orbit: Orbit, memory: &mut Memory) -> Result<Module, Full> {
        let orbit = orbit.sorted(*memory)?;
        let (symmetries, is_positive) =
            (orbit.symmetries(group, memory)?, Words::is_finite(group, orbit.descents(0)));
        Ok(Module { orbit, symmetries, is_positive })
    }

    /// For a finite group.
    pub fn whole(group: &CoxeterGroup, parabolic: Nodes, memory: &mut Memory) -> Result<Module, Full> {
        let bytes_each = Orbit::of_cosets(group, parabolic).bytes_each();
        memory.after(Orbit::index(group, parabolic, group.nodes(), *memory)?, 3 * bytes_each)?;
        let orbit = Orbit::whole(group, parabolic, group.nodes(), memory)?;
        if parabolic != 0 {
            return Module::new(group, orbit, memory);
        }
        let (orbit, symmetries) = orbit.two_sided(group, memory)?;
        Ok(Module { orbit, symmetries, is_positive: true })
    }
}

/// Of all the polynomials of a module.
pub struct Statistics {
    pub distinct: usize,
    pub max_coefficient: u128,
    pub max_mu: i128,
}

pub struct Basis<'a> {
    table: Table<'a>,
    /// What is kept back for elements that are not stored.
    reserve: Memory,
}

/// The polynomials of one basis element.
pub struct Column<'a>(Kept<'a>);

enum Kept<'a> {
    Stored(&'a Table<'a>, Element),
    Small(Dense<i64>),
    Large(Dense<BigInt>),
}

impl<'a> Basis<'a> {
    pub fn statistics(module: &Module, memory: Memory, share: Share) -> Result<Statistics, Full> {
        let Basis { table, .. } =
            Basis::stored(module, &module.orbit.elements().collect::<Vec<_>>(), memory, share)?;
        let rows = || module.orbit.elements().filter_map(|x| Some((x, table.rows.get(x)?)));
        let mus = rows().flat_map(|(x, row)| row.edges.iter().map(move |&edge| (x, edge)));
        Ok(Statistics {
            distinct: with_pool!(&table.pool, pool => pool.distinct()),
            max_coefficient: rows().map(|(_, row)| row.bound).max().unwrap_or(0),
            max_mu: mus.map(|(x, edge)| table.mu(x, edge)).max().unwrap_or(0),
        })
    }

    pub fn stored(
        module: &'a Module,
        wanted: &[Element],
        memory: Memory,
        share: Share,
    ) -> Result<Basis<'a>, Full> {
        let mut table = Table::new(module, memory)?;
        table.require(wanted, share).map(|()| Basis { table, reserve: Memory(0) })
    }

    /// Stores the wanted elements, or as many on the way to them as leave room for the rest.
    pub fn new(
        module: &'a Module,
        wanted: &[Element],
        memory: Memory,
        monitor: &Monitor,
        stage: &str,
    ) -> Result<Basis<'a>, Full> {
        if let Ok(whole) = Basis::stored(module, wanted, memory, monitor.begin(|| stage.to_owned())) {
            return Ok(whole);
        }
        let length = wanted.iter().map(|&x| module.orbit.length(x)).max().unwrap_or(0);
        let least = 2 * bytes::<i64>(&module.orbit, length) as u64;
        let reserve = Memory(least.max((memory.0 / 3).min(least * 8)));
        let mut table = Table::new(module, memory.after(1, reserve.0 as usize)?)?;
        // It is known not to fit, and what does fit is what is wanted here.
        table.require(wanted, monitor.begin(|| format!("{stage}, in part"))).unwrap_or_default();
        Ok(Basis { table, reserve })
    }

    pub fn column(&self, x: Element, share: Share) -> Result<Column<'_>, Full> {
        if self.table.rows.get(x).is_some() {
            return Ok(Column(Kept::Stored(&self.table, x)));
        }
        if let Some(small) = self.stepwise(x, share.clone())? {
            return Ok(Column(Kept::Small(small)));
        }
        Ok(Column(Kept::Large(self.stepwise(x, share)?.ok_or(Full)?)))
    }

    fn stepwise<N: Number>(&self, x: Element, share: Share) -> Result<Option<Dense<N>>, Full> {
        let orbit = &self.table.module.orbit;
        let room = (self.reserve.0 + self.table.memory.0) / bytes::<N>(orbit, orbit.length(x)) as u64;
        let at_once = (room as usize).checked_sub(1).filter(|&further| further > 0).ok_or(Full)?;
        Ok(Stepwise::new(&self.table).element(x, at_once.min(rayon::current_num_threads()), share))
    }
}

/// Of a dense element. A large number is given twice the bits of Lemma 2.8, and a block of the heap.
fn bytes<N>(orbit: &Orbit, length: usize) -> usize {
    let heap = if std::mem::needs_drop::<N>() { 32 + length / 4 } else { 0 };
    room(orbit, length) * (size_of::<N>() + heap) + orbit.len() * 12
}

impl Column<'_> {
    /// P_(y,x) from degree 0 up, with no trailing zeros.
    pub fn polynomial(&self, y: Element) -> Vec<BigInt> {
        let mut all: Vec<BigInt> = match &self.0 {
            Kept::Stored(table, x) => table.polynomial(y, *x).into_iter().map(BigInt::from).collect(),
            Kept::Small(dense) => dense.polynomial(y).iter().map(|&c| c.into()).collect(),
            Kept::Large(dense) => dense.polynomial(y).to_vec(),
        };
        all.truncate(all.iter().rposition(|c| *c != BigInt::ZERO).map_or(0, |degree| degree + 1));
        all
    }
}
