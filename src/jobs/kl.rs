//! Parabolic Kazhdan-Lusztig polynomials: one, those of one basis element, or all.

use std::io::Write;

use num_bigint::BigInt;

use super::budget::{Budget, Failure};
use crate::error::Error;
use crate::kl::coxeter::{CoxeterGroup, Element, Memory, Node, Nodes, Orbit, Words, members};
use crate::kl::hecke::{Basis, Module};
use crate::report::kl::{Answer, Document, Polynomial};
use crate::report::{Format, word};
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
    group: &'a CoxeterGroup,
    parabolic: Vec<usize>,
    question: Question,
    budget: Budget,
}

#[derive(Clone, Debug)]
enum Question {
    All,
    Element(Vec<usize>),
    Pair(Vec<usize>, Vec<usize>),
}

impl<'a> KazhdanLusztig<'a> {
    /// The ordinary polynomials. Unless one is chosen, [`write`](Self::write) sums up all of them.
    pub fn new(group: &'a CoxeterGroup) -> Self {
        KazhdanLusztig { group, parabolic: Vec::new(), question: Question::All, budget: Budget::default() }
    }

    /// Makes J these nodes.
    pub fn parabolic(self, nodes: &[usize]) -> Self {
        KazhdanLusztig { parabolic: nodes.to_vec(), ..self }
    }

    /// Chooses the polynomials of x with every y below it.
    pub fn element(self, x: &[usize]) -> Self {
        KazhdanLusztig { question: Question::Element(x.to_vec()), ..self }
    }

    /// Chooses one polynomial.
    pub fn pair(self, y: &[usize], x: &[usize]) -> Self {
        KazhdanLusztig { question: Question::Pair(y.to_vec(), x.to_vec()), ..self }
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

    /// The coefficients of the classical P_(y,x) in decimal, from degree 0 up. There are none unless y ≤ x.
    pub fn polynomial(&self, y: &[usize], x: &[usize]) -> Result<Vec<String>, Error> {
        let (_, pair) = self.budget.run(|memory| self.of_pair(y, x, memory))?;
        Ok(pair.coefficients.iter().map(BigInt::to_string).collect())
    }

    /// Runs the job and writes the result.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_report()?;
        let answer = self.budget.run(|memory| match &self.question {
            Question::All => self.of_all(memory),
            Question::Element(x) => self.of_element(x, memory),
            Question::Pair(y, x) => self.of_pair(y, x, memory).map(|(x, pair)| Answer::Pair(x, pair)),
        })?;
        Document { name: self.group.name(), parabolic: self.group.numbers(members(self.nodes()?)), answer }
            .write(format, out)
    }

    fn nodes(&self) -> Result<Nodes, Error> {
        Ok(self.group.letters(&self.parabolic)?.into_iter().fold(0, |set, s| set | 1 << s))
    }

    fn stage(&self) -> String {
        format!("kl {}", self.group.name())
    }

    /// The normal form of an element, which must lie in W^J.
    fn reduced(&self, words: &mut Words, name: &str, numbers: &[usize]) -> Result<Vec<Node>, Failure> {
        let (reduced, parabolic) = (words.normal_form(&self.group.letters(numbers)?)?, self.nodes()?);
        let Some(s) = members(words.left_descents(&reduced)? & parabolic).next() else { return Ok(reduced) };
        let shortest =
            words.shortest(parabolic, &reduced).and_then(|shortest| words.normal_form(&shortest))?;
        let [own, s, shortest] =
            [reduced, vec![s], shortest].map(|letters| word(&self.group.numbers(letters)));
        Err(Error::input(format!(
            "{name} = {own} is not in W^J: it has the left descent {s}, which is in J\n  = help: the shortest element of its coset is {shortest}"
        ))
        .into())
    }

    /// The module below a reduced word in W^J, and that element.
    fn module(
        &self,
        parabolic: Nodes,
        x: &[Node],
        memory: &mut Memory,
    ) -> Result<(Module, Element), Failure> {
        let module = Module::new(self.group, Orbit::below(self.group, parabolic, x, memory)?, memory)?;
        let top = module.orbit.elements().end - 1;
        Ok((module, top))
    }

    fn of_pair(
        &self,
        y: &[usize],
        x: &[usize],
        mut memory: Memory,
    ) -> Result<(Vec<usize>, Polynomial), Failure> {
        let mut words = Words::new(self.group, memory);
        let (y, x) = (self.reduced(&mut words, "y", y)?, self.reduced(&mut words, "x", x)?);
        let distance = x.len().saturating_sub(y.len());
        // P has the constant term 1, and a degree below half the distance.
        let coefficients = match (words.is_below(&y, &x)?, distance) {
            (false, _) => Vec::new(),
            (true, 0..=2) => vec![1.into()],
            (true, _) => {
                let (parabolic, [low, high]) = smallest_setting(&mut words, self.nodes()?, [&y, &x])?;
                drop(words);
                let (module, top) = self.module(parabolic, &high, &mut memory)?;
                let basis = Basis::new(&module, &[top], memory, &self.budget.monitor, &self.stage())?;
                let column = basis.column(top, self.budget.monitor.begin(|| self.stage()))?;
                module.orbit.find(&low).map(|low| column.polynomial(low)).unwrap_or_default()
            }
        };
        Ok((self.group.numbers(x), Polynomial { y: self.group.numbers(y), distance, coefficients }))
    }

    fn of_element(&self, x: &[usize], mut memory: Memory) -> Result<Answer, Failure> {
        let x = self.reduced(&mut Words::new(self.group, memory), "x", x)?;
        let (module, top) = self.module(self.nodes()?, &x, &mut memory)?;
        let (orbit, [each, coefficient]) = (&module.orbit, LISTED_BYTES);
        let listed = orbit
            .elements()
            .map(|y| each + 8 * orbit.length(y) + (x.len() - orbit.length(y)).div_ceil(2) * coefficient);
        memory.spend(1, listed.sum())?;
        let basis = Basis::new(&module, &[top], memory, &self.budget.monitor, &self.stage())?;
        let column = basis.column(top, self.budget.monitor.begin(|| self.stage()))?;
        let term = |y| Polynomial {
            y: self.group.numbers(orbit.word(y)),
            distance: x.len() - orbit.length(y),
            coefficients: column.polynomial(y),
        };
        let mut terms: Vec<Polynomial> = orbit.elements().map(term).collect();
        terms.sort_unstable_by(|a, b| (a.y.len(), &a.y).cmp(&(b.y.len(), &b.y)));
        Ok(Answer::Element(self.group.numbers(x), terms))
    }

    fn of_all(&self, mut memory: Memory) -> Result<Answer, Failure> {
        let parabolic = self.nodes()?;
        if !Words::is_finite(self.group, self.group.nodes()) {
            let name = self.group.name();
            return Err(Error::input(format!("{name} is infinite, so it has no list of all polynomials\n  = help: choose an element with --x")).into());
        }
        let module = Module::whole(self.group, parabolic, &mut memory)?;
        Ok(Answer::All(
            module.orbit.len(),
            Basis::statistics(&module, memory, self.budget.monitor.begin(|| self.stage()))?,
        ))
    }
}

/// A parabolic pair with the same polynomial, whose interval is small.
///
/// If J holds the left descents of x, then the ordinary P_(y,x) is the parabolic one of the two cosets
/// (Soergel, Proposition 3.4). It is also that of the inverses, whose descents may give a larger W_J.
fn smallest_setting(
    words: &mut Words,
    parabolic: Nodes,
    [y, x]: [&[Node]; 2],
) -> Result<(Nodes, [Vec<Node>; 2]), Failure> {
    let mut best = (parabolic, [y.to_vec(), x.to_vec()]);
    let inverses = [y, x].map(|word| word.iter().rev().copied().collect());
    for [y, x] in [best.1.clone(), inverses].into_iter().filter(|_| parabolic == 0) {
        let descents = words.left_descents(&x)?;
        let cosets = [words.shortest(descents, &y)?, words.shortest(descents, &x)?];
        if cosets[1].len() < best.1[1].len() {
            best = (descents, cosets);
        }
    }
    Ok(best)
}
