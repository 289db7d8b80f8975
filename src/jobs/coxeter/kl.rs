//! Parabolic Kazhdan-Lusztig polynomials: one, those of one basis element, or all.

use std::io::Write;
use std::marker::PhantomData;

use num_bigint::BigInt;

use super::list::{List, Pairs};
use super::resources::Resources;
use crate::error::Error;
use crate::jobs::threads;
use crate::kl::coxeter::{Cosets, CoxeterGroup, ElementId, Halt, Memory, Notation, Words, members, support};
use crate::kl::hecke::{HeckeBasis, HeckeModule, ParabolicModule};
use crate::kl::pair::Setting;
use crate::report::Format;
use crate::report::coxeter::kl::{Further, KazhdanLusztigReport, KlAnswer, KlPolynomial, Subject};
use crate::report::coxeter::pairs::ListFormat;
use crate::search::Progress;

/// What one listed polynomial takes beside its coefficients and its word, and what each coefficient takes.
const LISTED_BYTES: [usize; 2] = [128, 64];

/// The Kazhdan-Lusztig polynomials of a Coxeter group, for the minimal coset representatives W^J.
///
/// A word is a list of node numbers, and need not be reduced.
///
/// ```
/// use quattern::{CoxeterGroup, KazhdanLusztig};
///
/// let group = CoxeterGroup::new("A3")?;
/// assert_eq!(KazhdanLusztig::new(&group).polynomial(&[2], &[2, 1, 3, 2])?, ["1", "1"]);
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct KazhdanLusztig<'a> {
    group: CoxeterGroup,
    parabolic: Vec<usize>,
    module: ParabolicModule,
    cosets: Cosets,
    wanted: Wanted,
    wants_r: bool,
    wants_inverse: bool,
    is_listing: bool,
    one_line: bool,
    resources: Resources,
    /// The job owns its input, so this may be any lifetime.
    lifetime: PhantomData<&'a ()>,
}

#[derive(Clone, Debug)]
enum Wanted {
    All,
    Element(Vec<usize>),
    Pair(Vec<usize>, Vec<usize>),
}

impl KazhdanLusztig<'_> {
    /// The ordinary polynomials. Unless one is chosen, [`run`](Self::run) sums up all of them.
    pub fn new(group: &CoxeterGroup) -> Self {
        KazhdanLusztig {
            group: group.clone(),
            parabolic: Vec::new(),
            module: ParabolicModule::default(),
            cosets: Cosets::default(),
            wanted: Wanted::All,
            wants_r: false,
            wants_inverse: false,
            is_listing: false,
            one_line: false,
            resources: Resources::default(),
            lifetime: PhantomData,
        }
    }

    /// Makes J these nodes.
    pub fn parabolic(self, nodes: &[usize]) -> Self {
        KazhdanLusztig { parabolic: nodes.to_vec(), ..self }
    }

    /// Takes another module for J than the spherical one.
    pub fn module(self, module: ParabolicModule) -> Self {
        KazhdanLusztig { module, ..self }
    }

    /// Takes the cosets of another side than W_J x.
    pub fn cosets(self, cosets: Cosets) -> Self {
        KazhdanLusztig { cosets, ..self }
    }

    /// Chooses the polynomials of x with every y below it.
    pub fn element(self, x: &[usize]) -> Self {
        KazhdanLusztig { wanted: Wanted::Element(x.to_vec()), ..self }
    }

    /// Chooses one polynomial.
    pub fn pair(self, y: &[usize], x: &[usize]) -> Self {
        KazhdanLusztig { wanted: Wanted::Pair(y.to_vec(), x.to_vec()), ..self }
    }

    /// Whether a [pair](Self::pair) has its R-polynomial too.
    pub fn r_polynomial(self, wants_r: bool) -> Self {
        KazhdanLusztig { wants_r, ..self }
    }

    /// Whether a [pair](Self::pair) has its inverse polynomial Q too.
    pub fn inverse(self, wants_inverse: bool) -> Self {
        KazhdanLusztig { wants_inverse, ..self }
    }

    /// Whether [`write`](Self::write) lists every pair with its polynomial, as text, CSV or JSON lines. No
    /// element may have been chosen. The [progress](Progress::on_message) is first told how large that will be.
    pub fn list(self, is_listing: bool) -> Self {
        KazhdanLusztig { is_listing, ..self }
    }

    /// Whether to write elements as permutations too. The group must then be of type A.
    pub fn one_line(self, one_line: bool) -> Self {
        KazhdanLusztig { one_line, ..self }
    }

    /// The most bytes to use, in place of three quarters of what is free. With fewer, a job may take longer.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.resources.memory = Some(bytes);
        self
    }

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.resources.threads = threads;
        self
    }

    /// Has the job say how far it has got.
    pub fn progress(mut self, progress: &Progress) -> Self {
        self.resources.monitor.progress = Some(progress.clone());
        self
    }

    /// The coefficients of the classical P_(y,x) in decimal, from degree 0 up. There are none unless y ≤ x.
    pub fn polynomial(&self, y: &[usize], x: &[usize]) -> Result<Vec<String>, Error> {
        let coefficients = self.resources.run(|memory| {
            let (setting, mut notation) = (self.setting()?, self.notation(memory)?);
            let (y, x) =
                (notation.read("y", y, setting.parabolic)?, notation.read("x", x, setting.parabolic)?);
            setting.polynomial([&y, &x], memory)
        })?;
        Ok(coefficients.iter().map(BigInt::to_string).collect())
    }

    /// Runs the job.
    pub fn run(&self) -> Result<KazhdanLusztigReport, Error> {
        let mut resources = self.resources.clone();
        if let Wanted::Pair(_, x) | Wanted::Element(x) = &self.wanted {
            resources.threads = threads::for_size(resources.threads, x.len());
        }
        let answer = resources.run(|mut memory| match &self.wanted {
            Wanted::Pair(y, x) => self.of_pair(y, x, memory),
            _ if self.wants_r || self.wants_inverse => Err(Error::input("R and Q need both y and x").into()),
            Wanted::Element(x) => self.of_element(x, memory),
            Wanted::All => {
                let module = self.whole(&mut memory)?;
                let statistics = HeckeBasis::statistics(&module, memory, self.setting()?.begin())?;
                Ok(KlAnswer::All(module.orbit.len(), statistics))
            }
        })?;
        Ok(KazhdanLusztigReport { subject: self.subject()?, answer })
    }

    /// Runs the job and writes the result.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        if self.is_listing {
            return self.write_list(ListFormat::of(format)?, out);
        }
        format.require_report()?;
        self.run()?.write(format, out)
    }

    /// Visits the words of each y and x whose polynomial is not 0, with its coefficients from degree 0 up, until
    /// `visit` fails. The order is that of the [list](Self::list), and any element that was chosen plays no part.
    pub fn for_each_pair(
        &self,
        mut visit: impl FnMut(&[usize], &[usize], &[i128]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (setting, threads) = (self.setting()?, self.resources.start()?);
        let mut memory = threads.memory();
        let module = threads.run(|| self.whole(&mut memory))?;
        let pairs = threads.run(|| Pairs::new(&module.orbit, &mut self.notation(memory)?, &mut memory))?;
        let basis = threads.run(|| HeckeBasis::whole(&module, memory, setting.begin()))?;
        let word = |id: ElementId| &pairs.elements[id as usize].word[..];
        pairs.for_each(&basis, &setting.begin(), |y, x, id| visit(word(y), word(x), &basis.coefficients(id)))
    }

    fn setting(&self) -> Result<Setting<'_>, Error> {
        let parabolic = support(&self.group.letters(&self.parabolic)?);
        let module = if parabolic == 0 { ParabolicModule::Spherical } else { self.module };
        Ok(Setting { group: &self.group, parabolic, module, monitor: &self.resources.monitor })
    }

    fn notation(&self, memory: Memory) -> Result<Notation<'_>, Error> {
        Notation::new(&self.group, self.cosets, self.one_line, memory)
    }

    fn subject(&self) -> Result<Subject, Error> {
        let parabolic = self.group.numbers(members(self.setting()?.parabolic));
        Ok(Subject {
            name: self.group.name().to_owned(),
            parabolic,
            module: self.module,
            cosets: self.cosets,
        })
    }

    fn of_pair(&self, y: &[usize], x: &[usize], memory: Memory) -> Result<KlAnswer, Halt> {
        let (setting, mut notation) = (self.setting()?, self.notation(memory)?);
        let (y, x) = (notation.read("y", y, setting.parabolic)?, notation.read("x", x, setting.parabolic)?);
        let (low, high) = (notation.element(&y)?, notation.element(&x)?);
        drop(notation);
        let (pair, distance) = ([&y[..], &x], x.len().saturating_sub(y.len()));
        let coefficients = setting.polynomial(pair, memory)?;
        let r = self.wants_r.then(|| setting.r_polynomial(pair, memory)).transpose()?;
        let inverse = self.wants_inverse.then(|| setting.inverse(pair, memory)).transpose()?;
        Ok(KlAnswer::Pair(high, KlPolynomial { y: low, distance, coefficients }, Further { r, inverse }))
    }

    fn of_element(&self, x: &[usize], mut memory: Memory) -> Result<KlAnswer, Halt> {
        let (setting, mut notation) = (self.setting()?, self.notation(memory)?);
        let x = notation.read("x", x, setting.parabolic)?;
        let module = setting.below(&x, &mut memory)?;
        let (orbit, [each, coefficient]) = (&module.orbit, LISTED_BYTES);
        let each = each + if self.one_line { 8 * self.group.rank() } else { 0 };
        let listed = orbit
            .elements()
            .map(|y| each + 8 * orbit.length(y) + (x.len() - orbit.length(y)).div_ceil(2) * coefficient);
        memory.spend(1, listed.sum())?;
        let basis = HeckeBasis::new(&module, &[module.top()], memory, setting.monitor, &setting.stage())?;
        let column = basis.column(module.top(), setting.begin())?;
        let (mut terms, share) = (Vec::new(), setting.begin());
        for y in orbit.elements() {
            Halt::if_cancelled(&share)?;
            let (distance, coefficients) = (x.len() - orbit.length(y), column.polynomial(y));
            if !coefficients.is_empty() {
                terms.push(KlPolynomial { y: notation.element(&orbit.word(y))?, distance, coefficients });
            }
        }
        terms.sort_unstable_by(|a, b| a.y.place().cmp(&b.y.place()));
        Ok(KlAnswer::Element(notation.element(&x)?, terms))
    }

    fn whole(&self, memory: &mut Memory) -> Result<HeckeModule, Halt> {
        let setting = self.setting()?;
        if self.one_line {
            self.group.require_permutations()?;
        }
        if !Words::is_finite(&self.group, self.group.nodes()) {
            let name = self.group.name();
            return Err(Error::input(format!("{name} is infinite, so it has no list of all polynomials\n  = help: choose an element with --x")).into());
        }
        Ok(HeckeModule::whole(&self.group, setting.parabolic, memory, &setting.begin())?
            .of_kind(setting.module))
    }

    fn write_list(&self, format: ListFormat, out: &mut dyn Write) -> Result<(), Error> {
        if !matches!(self.wanted, Wanted::All) {
            return Err(Error::input("a list has all the pairs of a group, and so no x can be chosen"));
        }
        // The writer stays on this thread, so each step before it goes to the job's threads on its own.
        let (setting, threads) = (self.setting()?, self.resources.start()?);
        let mut memory = threads.memory();
        let module = threads.run(|| self.whole(&mut memory))?;
        let pairs = threads.run(|| Pairs::new(&module.orbit, &mut self.notation(memory)?, &mut memory))?;
        let list = threads.run(|| List::new(pairs, format, &mut memory))?;
        setting.monitor.tell(&list.size(setting.module));
        let basis = threads.run(|| HeckeBasis::whole(&module, memory, setting.begin()))?;
        format.begin(&self.subject()?, (list.width, self.one_line), out)?;
        list.write(&basis, &setting.monitor.begin(|| format!("{}, list", setting.stage())), out)
    }
}
