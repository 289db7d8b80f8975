//! Lusztig's character formula, and the first cohomology that it gives.

mod weights;

use std::io::Write;

use num_bigint::{BigInt, BigUint};

use super::budget::{Budget, Failure};
use crate::algebra::Field;
use crate::error::Error;
use crate::groups::RootSystem;
use crate::kl::coxeter::{Alcoves, CoxeterGroup, Element, Memory, Node, Nodes, Orbit, Words, members};
use crate::kl::hecke::{Basis, Column, Module};
use crate::report::Format;
use crate::report::lusztig::{Alcove, Answer, Document, Simple, Summary};
use crate::search::{Monitor, Progress};

/// What one listed alcove takes, beside its word and its weight.
const LISTED_BYTES: usize = 256;

/// The simple modules L(x.0) of a simply connected group in characteristic p, for x.0 restricted.
///
/// The results hold for each p ≥ h for which Lusztig's character formula does, and the output says so.
///
/// ```
/// use quattern::{Format, Lusztig, RootSystem};
///
/// let (system, mut json) = (RootSystem::new("A2")?, Vec::new());
/// Lusztig::new(&system).weight("p-2, p-2").write(Format::Json, &mut json)?;
/// assert!(String::from_utf8_lossy(&json).contains(r#""dimension":["-2","3","-3","1"]"#));
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Lusztig<'a> {
    system: &'a RootSystem,
    field: Field,
    weight: Option<String>,
    sizes: bool,
    listing: bool,
    budget: Budget,
}

/// What a job does if its table of polynomials does not fit.
#[derive(Clone, Copy)]
enum Overflow {
    Fails,
    GoesStepwise,
}

/// The affine Weyl group of one job.
struct Affine {
    alcoves: Alcoves,
    group: CoxeterGroup,
    /// J, which is every node but 0.
    finite: Nodes,
}

impl<'a> Lusztig<'a> {
    /// The sizes of the sets B and B≤, and the largest dim H¹. The system must be irreducible.
    pub fn new(system: &'a RootSystem) -> Self {
        Lusztig {
            system,
            field: Field::default(),
            weight: None,
            sizes: false,
            listing: false,
            budget: Budget::default(),
        }
    }

    /// Also evaluates in one characteristic.
    pub fn field(self, field: Field) -> Self {
        Lusztig { field, ..self }
    }

    /// Gives the character, the dimension and H¹ of one module instead, by a weight such as `p-2, 1`.
    pub fn weight(self, weight: &str) -> Self {
        Lusztig { weight: Some(weight.to_owned()), ..self }
    }

    /// Whether to give only the sizes, which need no polynomial.
    pub fn sizes(self, sizes: bool) -> Self {
        Lusztig { sizes, ..self }
    }

    /// Whether to list B≤.
    pub fn list(self, listing: bool) -> Self {
        Lusztig { listing, ..self }
    }

    /// The most bytes to use, in place of three quarters of what is free. With fewer, a job may take longer.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.budget.memory = Some(bytes);
        self
    }

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.budget.threads = threads;
        self
    }

    /// Has the job say how far it has got.
    pub fn progress(mut self, progress: &Progress) -> Self {
        self.budget.monitor.progress = Some(progress.clone());
        self
    }

    /// Runs the job and writes the result.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_report()?;
        let affine = self.affine()?;
        let answer = self.budget.run(|memory| match &self.weight {
            Some(weight) => self.simple(&affine, weight, memory).map(Answer::Simple),
            None => self.survey(&affine, memory, Overflow::GoesStepwise).map(Answer::Summary),
        })?;
        let (coxeter_number, group_dimension) = (affine.alcoves.coxeter_number(), affine.alcoves.dimension());
        Document {
            name: self.system.name(),
            p: self.field.p.clone(),
            coxeter_number,
            group_dimension,
            answer,
        }
        .write(format, out)
    }

    pub(crate) fn with_monitor(mut self, monitor: &Monitor) -> Self {
        self.budget.monitor = monitor.clone();
        self
    }

    /// `None` unless it fits in memory as it is, without the slow way.
    pub(crate) fn summary(&self) -> Result<Option<Summary>, Error> {
        let affine = self.affine()?;
        self.budget.run(|memory| match self.survey(&affine, memory, Overflow::Fails) {
            Err(Failure::Full) => Ok(None),
            other => other.map(Some),
        })
    }

    fn affine(&self) -> Result<Affine, Error> {
        let (name, alcoves) = (self.system.name(), Alcoves::of(self.system.diagram()?));
        let alcoves = alcoves.ok_or_else(|| {
            Error::input(format!(
                "`lusztig` needs an irreducible type of rank at most 63, and {name} is none"
            ))
        })?;
        let h = alcoves.coxeter_number();
        if let Some(p) = self.field.p.as_ref().filter(|&p| *p < BigUint::from(h)) {
            return Err(Error::input(format!(
                "Lusztig's formula is for p ≥ h, but p = {p} and {name} has the Coxeter number h = {h}"
            )));
        }
        let group = alcoves.group(name.to_owned());
        Ok(Affine { finite: group.nodes() - 1, alcoves, group })
    }

    fn stage(&self) -> String {
        format!("lusztig {}", self.system.name())
    }

    fn survey(&self, affine: &Affine, mut memory: Memory, overflow: Overflow) -> Result<Summary, Failure> {
        let Affine { group, finite, .. } = affine;
        // B alone has at least |W|/(rank + 1) elements, which settles a hopeless job at once.
        let order = Orbit::index(group, 0, *finite, Memory(memory.0.saturating_mul(group.rank() as u64)))?;
        memory.after(order / group.rank(), Orbit::of_cosets(group, *finite).bytes_each())?;
        let (longest, _share) =
            (affine.longest(memory)?, self.budget.monitor.begin(|| format!("{}, alcoves", self.stage())));
        let orbit = Orbit::below(group, *finite, &longest, &mut memory)?;
        let (below, max_length) = (orbit.len(), longest.len());
        if self.sizes && !self.listing {
            return Ok(Summary {
                restricted: affine.restricted(&orbit).len(),
                below,
                max_length,
                cohomology: None,
                listed: None,
            });
        }
        let module = Module::new(group, orbit, &mut memory)?;
        let (orbit, restricted) = (&module.orbit, affine.restricted(&module.orbit));
        memory.spend(
            if self.listing { below } else { restricted.len() },
            LISTED_BYTES + 8 * max_length + 16 * group.rank(),
        )?;
        let h1 =
            (!self.sizes).then(|| self.cohomology(&module, &restricted, memory, overflow)).transpose()?;
        let alcove = |x: Element| {
            let place = restricted.binary_search(&x).ok();
            Alcove {
                h1: h1.as_ref().zip(place).map(|(h1, place)| h1[place].clone()),
                ..affine.alcove(&orbit.word(x), place.is_some())
            }
        };
        let sorted = |elements: &mut dyn Iterator<Item = Element>| {
            let mut alcoves: Vec<Alcove> = elements.map(alcove).collect();
            alcoves.sort_unstable_by(|a, b| (a.x.len(), &a.x).cmp(&(b.x.len(), &b.x)));
            alcoves
        };
        let cohomology = h1.as_ref().map(|h1| {
            sorted(&mut restricted.iter().zip(h1).filter(|(_, h1)| **h1 != BigInt::ZERO).map(|(&x, _)| x))
        });
        let listed = self.listing.then(|| sorted(&mut orbit.elements()));
        Ok(Summary { restricted: restricted.len(), below, max_length, cohomology, listed })
    }

    /// μ(1, x) for each x. It is 0 unless l(x) is odd, and x is s₀ or has only descents that fix 1.
    fn cohomology(
        &self,
        module: &Module,
        restricted: &[Element],
        memory: Memory,
        overflow: Overflow,
    ) -> Result<Vec<BigInt>, Failure> {
        let orbit = &module.orbit;
        let is_wanted =
            |&x: &Element| orbit.length(x) == 1 || orbit.length(x) % 2 == 1 && orbit.descents(x) & 1 == 0;
        let wanted: Vec<Element> = restricted.iter().copied().filter(is_wanted).collect();
        let basis = match overflow {
            Overflow::Fails => {
                Basis::stored(module, &wanted, memory, self.budget.monitor.begin(|| self.stage()))?
            }
            Overflow::GoesStepwise => {
                Basis::new(module, &wanted, memory, &self.budget.monitor, &self.stage())?
            }
        };
        let shares = self.budget.monitor.begin(|| self.stage()).divide(wanted.len());
        let h1 = |x: &Element| {
            Ok(if is_wanted(x) { h1(&basis.column(*x, shares())?, orbit.length(*x)) } else { BigInt::ZERO })
        };
        restricted.iter().map(h1).collect()
    }

    fn simple(&self, affine: &Affine, text: &str, mut memory: Memory) -> Result<Simple, Failure> {
        let Affine { alcoves, group, finite } = affine;
        let word = weights::element(alcoves, text, self.field.p.as_ref())?;
        let word = Words::new(group, memory).normal_form(&word)?;
        let module = Module::new(group, Orbit::below(group, *finite, &word, &mut memory)?, &mut memory)?;
        let (orbit, top) = (&module.orbit, module.orbit.elements().end - 1);
        memory.spend(orbit.len(), LISTED_BYTES + 16 * group.rank())?;
        let basis = Basis::new(&module, &[top], memory, &self.budget.monitor, &self.stage())?;
        let share = self.budget.monitor.begin(|| self.stage());
        let column = basis.column(top, share)?;
        // m(-1)
        let multiplicity = |y: Element| {
            column.polynomial(y).into_iter().sum::<BigInt>()
                * if (word.len() - orbit.length(y)) % 2 == 0 { 1 } else { -1 }
        };
        let multiplicities: Vec<BigInt> = orbit.elements().map(multiplicity).collect();
        let terms = || orbit.elements().rev().map(|y| (orbit.word(y), multiplicities[y as usize].clone()));
        Ok(Simple {
            top: Alcove { h1: Some(h1(&column, word.len())), ..affine.alcove(&word, true) },
            character: terms().map(|(y, multiplicity)| (alcoves.weight(&y), multiplicity)).collect(),
            dimension: alcoves.dimension_of(terms()),
        })
    }
}

/// The coefficient of v in m_(1,x), for an x of some length (Lübeck, Theorem 4.5).
fn h1(column: &Column, length: usize) -> BigInt {
    column.polynomial(0).into_iter().nth(length / 2).filter(|_| length % 2 == 1).unwrap_or_default()
}

impl Affine {
    fn alcove(&self, word: &[Node], is_restricted: bool) -> Alcove {
        Alcove {
            x: self.group.numbers(word.iter().copied()),
            weight: self.alcoves.weight(word),
            is_restricted,
            h1: None,
        }
    }

    /// The longest element of B, which every way up through B ends at.
    fn longest(&self, memory: Memory) -> Result<Vec<Node>, Failure> {
        let (mut words, mut longest) = (Words::new(&self.group, memory), Vec::new());
        'up: loop {
            for s in members(self.group.nodes()) {
                let mut next = longest.clone();
                if words.append(&mut next, s)? && self.alcoves.is_restricted(&next) {
                    longest = next;
                    continue 'up;
                }
            }
            return Ok(longest);
        }
    }

    /// B, ascending. The restricted region is convex, so a reduced word for an element of B never leaves it.
    fn restricted(&self, orbit: &Orbit) -> Vec<Element> {
        let (mut found, mut next) = (vec![0], 0);
        while let Some(&x) = found.get(next) {
            let is_first_way = |&(s, y): &(Node, Element)| {
                (y as usize) < orbit.len() && orbit.lower(y).next() == Some((s, x))
            };
            let above = members(self.group.nodes()).map(|s| (s, orbit.shift(x, s))).filter(is_first_way);
            found.extend(above.map(|(_, y)| y).filter(|&y| self.alcoves.is_restricted(&orbit.word(y))));
            next += 1;
        }
        found.sort_unstable();
        found
    }
}
