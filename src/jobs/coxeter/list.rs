//! The list of all the polynomials of a finite group.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::jobs::memory::size;
use crate::kl::coxeter::{Element, ElementId, Halt, Memory, Notation, Orbit};
use crate::kl::hecke::{HeckeBasis, ParabolicModule, PolynomialId};
use crate::report::coxeter::pairs::{ListFormat, Spelling, line};
use crate::search::Share;

/// The size of a list is worked out from the pairs of every x if there are no more, and otherwise of so many.
const SAMPLE: [usize; 2] = [2000, 100];
/// The most polynomials whose spelling is kept, and what each takes.
const SPELLED: [usize; 2] = [1 << 16, 256];

/// The elements of a finite group or of its cosets, ready for a walk over their pairs.
pub struct Pairs<'a> {
    orbit: &'a Orbit,
    /// By their ids.
    pub elements: Vec<Element>,
    /// The elements as they are listed.
    order: Vec<ElementId>,
}

impl<'a> Pairs<'a> {
    pub fn new(orbit: &'a Orbit, notation: &mut Notation, memory: &mut Memory) -> Result<Pairs<'a>, Halt> {
        // That leaves room for their spellings.
        memory.spend(1, orbit.elements().map(|x| 400 + 16 * orbit.length(x)).sum())?;
        let elements =
            orbit.elements().map(|x| notation.element(&orbit.word(x))).collect::<Result<Vec<_>, _>>()?;
        let mut order = Vec::from_iter(orbit.elements());
        order.sort_unstable_by_key(|&x| elements[x as usize].place());
        Ok(Pairs { orbit, elements, order })
    }

    /// Visits each y and x whose polynomial is not 0, by x and then by y. Every row must be stored.
    pub fn for_each(
        &self,
        basis: &HeckeBasis,
        share: &Share,
        mut visit: impl FnMut(ElementId, ElementId, PolynomialId) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let shares = share.weighted(self.order.iter().map(|&x| f64::from(x)));
        for ((place, &x), share) in self.order.iter().enumerate().zip(shares) {
            if share.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let ids = basis.ids(x);
            for &y in &self.order[..=place] {
                let Some(&id) = ids.get(y as usize).filter(|&&id| id != 0) else { continue };
                visit(y, x, id)?;
            }
        }
        Ok(())
    }
}

/// The pairs as the lines of a file.
pub struct List<'a> {
    pairs: Pairs<'a>,
    format: ListFormat,
    /// Of the longest element in text.
    pub width: usize,
    spellings: Vec<Spelling>,
    /// How many polynomials are kept in their spelling.
    kept: usize,
}

impl<'a> List<'a> {
    pub fn new(pairs: Pairs<'a>, format: ListFormat, memory: &mut Memory) -> Result<List<'a>, Halt> {
        let kept = SPELLED[0].min(pairs.orbit.len());
        memory.spend(kept, SPELLED[1])?;
        let width = pairs.elements.iter().map(|element| element.spelled().len()).max().unwrap_or(0);
        let spellings = pairs.elements.iter().map(|element| format.spelling(element, width)).collect();
        Ok(List { pairs, format, width, spellings, kept })
    }

    /// A note on how large it is. No polynomial is known yet, so each is taken to have a usual size.
    pub fn size(&self, module: ParabolicModule) -> String {
        let (orbit, is_exact) = (self.pairs.orbit, self.pairs.orbit.len() <= SAMPLE[0]);
        let step = if is_exact { 1 } else { orbit.len() / SAMPLE[1] };
        let usual: Vec<String> = (0..=orbit.length(orbit.elements().end - 1))
            .map(|distance| self.format.polynomial(&vec![9; 1 + distance / 6]))
            .collect();
        let (mut lines, mut bytes) = (0, 0);
        for x in orbit.elements().skip(step / 2).step_by(step) {
            for y in orbit.interval(x) {
                let pieces = self.line(y, x, &usual[orbit.length(x) - orbit.length(y)]);
                (lines, bytes) =
                    (lines + step as u64, bytes + (step * pieces.map(str::len).iter().sum::<usize>()) as u64);
            }
        }
        // An estimate keeps two digits.
        let unit = if is_exact { 1 } else { 10_u64.pow(lines.max(10).ilog10() - 1) };
        let (lines, about) = ((lines + unit / 2) / unit * unit, if is_exact { "" } else { "about " });
        let bound = if module == ParabolicModule::Antispherical { "at most " } else { "" };
        format!("note: the list will have {bound}{about}{lines} pairs, in about {}", size(bytes))
    }

    fn line<'s>(&'s self, y: ElementId, x: ElementId, polynomial: &'s str) -> [&'s str; 5] {
        line(&self.spellings[y as usize], &self.spellings[x as usize], polynomial)
    }

    pub fn write(&self, basis: &HeckeBasis, share: &Share, out: &mut dyn Write) -> Result<(), Error> {
        let (mut spelled, mut out) = (FxHashMap::default(), io::BufWriter::with_capacity(1 << 16, out));
        self.pairs.for_each(basis, share, |y, x, id| {
            if spelled.len() > self.kept {
                spelled.clear();
            }
            let polynomial =
                spelled.entry(id).or_insert_with(|| self.format.polynomial(&basis.coefficients(id)));
            Ok(self.line(y, x, polynomial).iter().try_for_each(|piece| out.write_all(piece.as_bytes()))?)
        })?;
        Ok(out.flush()?)
    }
}
