//! Systems of conditions, kept in a normal form.

use crate::algebra::{
    Checked, Formula, Poly, Primes, Renaming, Ring, Substitution, Units, VarId, VarSet, Watch,
};

/// Inequations with at most so many terms are counted at once.
const EASY_TERMS: usize = 8;

/// Equations and inequations over one ring.
///
/// In normal form each condition is divided by its content and by the known units, and none is
/// constant. That much is arithmetic. Every choice beyond it is made by a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct System {
    pub ring: Ring,
    pub zero: Vec<Poly>,
    pub units: Units,
}

impl Units {
    /// Whether `f` is proved to vanish nowhere, away from the primes that this adds.
    pub fn prove(&self, ring: Ring, f: &Poly, watch: &Watch, primes: &mut Primes) -> Checked<bool> {
        let Some(constant) = self.cofactor(ring, f) else { return Ok(false) };
        if ring == Ring::INTEGERS {
            watch.record(&constant, primes)?;
        }
        Ok(true)
    }
}

impl System {
    pub fn new(ring: Ring, units: Units) -> System {
        System { ring, zero: Vec::new(), units }
    }

    /// The conditions other than `t != 0`, equations first, with whether each is an equation.
    pub fn conditions(&self) -> impl Iterator<Item = (&Poly, bool)> {
        self.zero.iter().map(|f| (f, true)).chain(self.units.polys.iter().map(|f| (f, false)))
    }

    /// All the conditions, in a list.
    pub fn formula(&self, name: &dyn Fn(VarId) -> Formula) -> Formula {
        let relation = |(f, vanishes): (&Poly, _)| {
            if vanishes { f.formula(name).equals_zero() } else { f.formula(name).differs_from_zero() }
        };
        let variables = self.units.variables.iter().map(|t| name(t).differs_from_zero());
        Formula::list(self.conditions().map(relation).chain(variables))
    }

    /// The variables of those conditions.
    pub fn variables(&self) -> VarSet {
        self.conditions().fold(VarSet::EMPTY, |all, (f, _)| all | f.variables())
    }

    /// The variables that have an equation of their own that is not linear.
    pub fn pinned(&self) -> VarSet {
        let own = self.zero.iter().filter(|f| f.variables().len() == 1 && f.degree() > 1);
        own.fold(VarSet::EMPTY, |all, f| all | f.variables())
    }

    /// The variables that are in more than one of those conditions.
    pub fn shared(&self) -> VarSet {
        let add = |(once, twice), (f, _): (&Poly, _)| (once | f.variables(), twice | (once & f.variables()));
        self.conditions().fold((VarSet::EMPTY, VarSet::EMPTY), add).1
    }

    /// Whether a search can go on with its equations: each is monic, in a variable of its own.
    /// The ring that they define over the integers then has no torsion.
    pub fn is_algebraic(&self) -> bool {
        let is_monic = |f: &Poly| f.variables().len() == 1 && f.terms()[0].coefficient.is_one();
        let variables = self.zero.iter().fold(VarSet::EMPTY, |all, f| all | f.variables());
        self.zero.iter().all(is_monic) && (self.ring != Ring::INTEGERS || variables.len() == self.zero.len())
    }

    /// How many of some variables are in none of those conditions: the non-zero ones, and the free ones.
    pub fn unconstrained(&self, variables: VarSet) -> (usize, usize) {
        let loose = variables - self.variables();
        ((loose & self.units.variables).len(), (loose - self.units.variables).len())
    }

    /// The greatest degree of a condition, and the greatest number of terms.
    pub fn size(&self) -> [usize; 2] {
        self.conditions().fold([0, 0], |[degree, terms], (f, _)| {
            [degree.max(f.degree() as usize), terms.max(f.terms().len())]
        })
    }

    pub fn renamed(&self, renaming: &Renaming) -> System {
        let zero = self.zero.iter().map(|f| renaming.poly(f)).collect();
        System { ring: self.ring, zero, units: self.units.renamed(renaming) }
    }

    /// The variables that a chain of conditions links to `seed`.
    pub fn linked(&self, seed: VarSet) -> VarSet {
        let mut reached = seed;
        loop {
            let meeting = self.conditions().map(|(f, _)| f.variables()).filter(|set| set.meets(reached));
            let next = meeting.fold(reached, |all, set| all | set);
            if next == reached {
                return reached;
            }
            reached = next;
        }
    }

    /// The conditions on a set of variables that nothing links to any other.
    pub fn part(&self, variables: VarSet) -> System {
        let within =
            |polys: &[Poly]| polys.iter().filter(|f| f.variables().meets(variables)).cloned().collect();
        let units = Units { variables: self.units.variables & variables, polys: within(&self.units.polys) };
        System { ring: self.ring, zero: within(&self.zero), units }
    }

    /// `f` in normal form, with the primes that its content has recorded. `None` if it is constant.
    fn reduced(&self, f: Poly, watch: &Watch, primes: &mut Primes) -> Checked<Option<Poly>> {
        let mut f = self.units.strip(self.ring, f);
        let scalar = self.ring.normalise(&mut f);
        if self.ring == Ring::INTEGERS {
            watch.record(&scalar, primes)?;
        }
        Ok((!f.is_constant()).then_some(f))
    }

    /// Adds inequations. `false` means that no point is left.
    pub fn exclude(&mut self, mut nonzero: Vec<Poly>, watch: &Watch, primes: &mut Primes) -> Checked<bool> {
        if nonzero.iter().any(Poly::is_zero) {
            return Ok(false);
        }
        nonzero.sort_by_key(|f| (f.terms().len(), f.degree()));
        for f in nonzero {
            if let Some(f) = self.reduced(f, watch, primes)? {
                self.units.insert(f);
            }
        }
        Ok(true)
    }

    /// Brings the equations into normal form. `false` means that no point is left.
    pub fn settle(&mut self, watch: &Watch, primes: &mut Primes) -> Checked<bool> {
        for f in std::mem::take(&mut self.zero).into_iter().filter(|f| !f.is_zero()) {
            match self.reduced(f, watch, primes)? {
                Some(f) => self.zero.push(f),
                None => return Ok(false),
            }
        }
        self.zero.sort();
        self.zero.dedup();
        Ok(true)
    }

    /// Carries out a substitution whose denominator is a unit. `false` means that no point is left.
    pub fn substitute(
        &mut self,
        substitution: &Substitution,
        watch: &Watch,
        primes: &mut Primes,
    ) -> Checked<bool> {
        let (ring, t) = (self.ring, substitution.variable);
        for f in &mut self.zero {
            *f = substitution.apply(ring, f)?;
        }
        let moved = self.units.polys.extract_if(.., |f| f.variables().contains(t));
        let mut images = moved.map(|f| substitution.apply(ring, &f)).collect::<Checked<Vec<_>>>()?;
        if self.units.variables.contains(t) {
            self.units.variables = self.units.variables - VarSet::of(t);
            images.push(substitution.value.numerator.clone());
        }
        images.push(substitution.value.denominator.clone());
        self.exclude(images, watch, primes)
    }

    pub fn is_hard(&self) -> bool {
        System::is_hard_with(&self.zero, &self.units.polys)
    }

    pub fn is_hard_with(zero: &[Poly], nonzero: &[Poly]) -> bool {
        !zero.is_empty() || nonzero.iter().map(|f| f.terms().len()).sum::<usize>() > EASY_TERMS
    }

    /// Without the variables that are in no condition but `t != 0`, and with the others renumbered.
    pub fn compact(&self) -> System {
        self.part(self.variables()).renamed(&Renaming::compacting(self.variables()).0)
    }

    pub fn modulo(&self, p: i64) -> Conditions {
        Conditions { known: self.clone(), zero: Vec::new(), nonzero: Vec::new() }.modulo(p)
    }
}

/// A system in normal form, and further conditions as they come.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conditions {
    pub known: System,
    pub zero: Vec<Poly>,
    pub nonzero: Vec<Poly>,
}

impl Conditions {
    /// The same conditions modulo p, where none is known to be in normal form.
    pub fn modulo(&self, p: i64) -> Conditions {
        let (ring, System { zero, units, .. }) = (Ring::modulo(p), &self.known);
        let reduce =
            |known: &[Poly], more: &[Poly]| known.iter().chain(more).map(|f| ring.reduce(f)).collect();
        let known = System::new(ring, Units { variables: units.variables, polys: Vec::new() });
        Conditions { known, zero: reduce(zero, &self.zero), nonzero: reduce(&units.polys, &self.nonzero) }
    }

    /// All of them in normal form. `None` means that no point satisfies them.
    pub fn normalised(self, watch: &Watch, primes: &mut Primes) -> Checked<Option<System>> {
        let mut system = self.known;
        system.zero.extend(self.zero);
        Ok((system.exclude(self.nonzero, watch, primes)? && system.settle(watch, primes)?).then_some(system))
    }
}
