//! Small systems of conditions, made up at random to fit the patterns of the rules under test.

use fastrand::Rng;

use super::walk::Trial;
use crate::algebra::{
    Checked, Conditions, Monomial, Poly, Primes, Ring, Substitution, System, Units, VarId, Watch,
};
use crate::rules::{Clauses, Slot};
use crate::theories::conditions;

const Z: Ring = Ring::INTEGERS;
const VARIABLES: u8 = 3;
/// How many systems are made from one seed.
const SYSTEMS: usize = 700;
/// How many sums of squares follow them, which chance alone would hardly ever give.
const DIAGONAL: usize = 40;
/// How many curves, double covers and pairs of quadrics there are for the rules of a thorough count.
const DENSE: usize = 96;
/// The last systems have these numbers of variables.
const WIDE: [u8; 8] = [5, 6, 7, 8, 9, 10, 11, 12];
/// Unless the pattern itself has a higher degree.
const MAX_DEGREE: u32 = 8;

pub fn of(trial: &Trial, seed: u64) -> Vec<System> {
    let (targets, mut maker) = (trial.targets(conditions::NAME), Maker(Rng::with_seed(seed)));
    let rules = trial.rules.program.of(conditions::NAME).iter().map(|rule| (rule.id, &rule.clauses));
    let all = rules.chain(
        trial
            .rules
            .program
            .rewrites_of(conditions::NAME)
            .iter()
            .map(|rewrite| (rewrite.id, &rewrite.clauses)),
    );
    let clauses: Vec<&Clauses> =
        all.filter(|(id, _)| targets.contains(id)).map(|(_, clauses)| clauses).collect();
    let mut systems: Vec<System> =
        clauses.iter().cycle().take(SYSTEMS).filter_map(|clauses| maker.system(clauses).ok()?).collect();
    systems.extend((0..DIAGONAL).filter_map(|_| maker.diagonal().ok()?));
    systems.extend(WIDE.into_iter().filter_map(|variables| maker.wide(variables).ok()?));
    if !trial.thorough_targets(conditions::NAME).is_empty() {
        systems.extend((0..DENSE).filter_map(|number| maker.dense(number).ok()?));
    }
    systems
}

/// What a dense system is given beside its equations, so that the guards of the thorough rules are met in each way.
#[derive(Clone, Copy)]
enum Twist {
    None,
    /// This variable is not 0.
    Unit(VarId),
    /// A line is left out.
    Line,
    /// No term vanishes modulo 3, and this variable is not 0.
    UnitOfFullTerms(VarId),
    /// The first term vanishes modulo 3, and no other does.
    FirstTermAtThree,
}

const TWISTS: [Twist; 8] = [
    Twist::None,
    Twist::Unit(VarId(1)),
    Twist::None,
    Twist::Line,
    Twist::UnitOfFullTerms(VarId(0)),
    Twist::Unit(VarId(1)),
    Twist::FirstTermAtThree,
    Twist::Line,
];

fn normalised(zero: Vec<Poly>, nonzero: Vec<Poly>) -> Checked<Option<System>> {
    let conditions = Conditions { known: System::new(Z, Units::default()), zero, nonzero };
    conditions.normalised(&Watch::AllBut(Primes::default()), &mut Primes::default())
}

struct Maker(Rng);

impl Maker {
    fn chance(&mut self, one_in: u32) -> bool {
        self.0.u32(..one_in) == 0
    }

    /// Mostly a variable from `first` on, so that what is to be free of the earlier ones often is.
    fn variable(&mut self, first: u8) -> VarId {
        let first = if first >= VARIABLES || self.chance(8) { 0 } else { first };
        VarId(self.0.u8(first..VARIABLES))
    }

    fn term(&mut self, first: u8, degree: u32) -> Checked<Poly> {
        let coefficient = [1, 1, 1, 1, -1, -1, -1, 2, -2, 3, 4, -4][self.0.u32(..12) as usize];
        (0..self.0.u32(..=degree))
            .try_fold(Z.constant(coefficient), |term, _| Z.mul(&term, &Poly::variable(self.variable(first))))
    }

    fn sum(&mut self, first: u8, terms: u32, degree: u32) -> Checked<Poly> {
        (0..terms).try_fold(Poly::zero(), |sum, _| Ok(Z.add(&sum, &self.term(first, degree)?)))
    }

    /// A polynomial for a pattern that is one variable: often a product, or a simple one in disguise.
    fn whole(&mut self) -> Checked<Poly> {
        let (terms, first) = (self.0.u32(2..=4), self.0.u8(..VARIABLES));
        let f = self.sum(first, terms, 3)?;
        let (variable, other) = (self.variable(first), self.term(0, 1)?);
        let t = Poly::variable(variable);
        let value = match self.0.u32(..8) {
            0 => return Z.mul(&f, &self.sum(first, 2, 1)?),
            1 | 2 => Z.add(&t, &other),
            3 => Z.mul(&t, &other)?,
            4 => Z.pow(&t, self.0.u64(2..=3))?,
            _ => t,
        };
        Substitution { variable, value: value.into() }.apply(Z, &f)
    }

    /// ax² + by² + c = 0, where a, b and c are mostly in the last variable.
    fn diagonal(&mut self) -> Checked<Option<System>> {
        let last = VARIABLES - 1;
        let mut f = self.sum(last, 2, 3)?;
        for t in 0..last {
            f = Z.add(&f, &Z.mul(&self.term(last, 1)?, &Z.pow(&Poly::variable(VarId(t)), 2)?)?);
        }
        normalised(vec![f], Vec::from_iter(self.0.bool().then(|| Poly::variable(VarId(last)))))
    }

    /// In turn a plane cubic, a quartic cover of a line, an even cover, two covers, a cover with a square factor, and
    /// two quadrics. Each round of those has the next twist.
    fn dense(&mut self, number: usize) -> Checked<Option<System>> {
        let ([s, t, x], twist) = ([0, 1, 2].map(VarId), TWISTS[number / 6 % TWISTS.len()]);
        // Each term is given by its exponents of s, t and x.
        let mut sum = |terms: &[[u32; 3]]| {
            terms.iter().fold(Poly::zero(), |sum, &[i, j, k]| {
                let coefficient = match (twist, [1, 1, -1, 2, 3, -3][self.0.usize(..6)]) {
                    (Twist::FirstTermAtThree, _) if sum.is_zero() => 3,
                    (Twist::UnitOfFullTerms(_) | Twist::FirstTermAtThree, 3 | -3) => -1,
                    (_, drawn) => drawn,
                };
                Z.add(&sum, &Poly::term(coefficient.into(), Monomial::ONE.with(s, i).with(t, j).with(x, k)))
            })
        };
        let quadric = [[2, 0, 0], [0, 2, 0], [0, 0, 2], [1, 0, 1], [0, 0, 0]];
        let zero = match number % 6 {
            0 => vec![sum(&[[0, 3, 0], [0, 2, 1], [0, 1, 1], [0, 0, 3], [0, 0, 1], [0, 0, 0]])],
            1 => vec![sum(&[[0, 2, 0], [0, 1, 2], [0, 1, 0], [0, 0, 4], [0, 0, 3], [0, 0, 0]])],
            2 => vec![sum(&[[0, 2, 0], [0, 0, 6], [0, 0, 2], [0, 0, 0]])],
            3 => vec![sum(&[[2, 0, 0], [0, 0, 2], [0, 0, 0]]), sum(&[[0, 2, 0], [0, 0, 3], [0, 0, 0]])],
            4 => vec![sum(&[[0, 2, 0], [0, 0, 5], [0, 0, 2]])],
            _ => vec![sum(&quadric), sum(&quadric)],
        };
        let nonzero = match twist {
            Twist::Unit(y) | Twist::UnitOfFullTerms(y) => vec![Poly::variable(y)],
            Twist::Line => vec![sum(&[[0, 1, 0], [0, 0, 1], [0, 0, 0]])],
            Twist::None | Twist::FirstTermAtThree => Vec::new(),
        };
        normalised(zero, nonzero)
    }

    /// A sum of products of two or three variables, in which each occurs once, is 0 or 1.
    fn wide(&mut self, variables: u8) -> Checked<Option<System>> {
        let (mut f, all) = (Z.constant(self.0.i64(-1..=0)), Vec::from_iter(0..variables));
        for factors in all.chunks(self.0.usize(2..=3)) {
            let term =
                factors.iter().try_fold(Poly::one(), |term, &t| Z.mul(&term, &Poly::variable(VarId(t))));
            f = Z.add(&f, &term?);
        }
        normalised(vec![f], Vec::new())
    }

    fn system(&mut self, clauses: &Clauses) -> Checked<Option<System>> {
        let is_variable = |slot| clauses.guards.iter().any(|guard| guard.says_variable(Slot(slot)));
        let slots = 0..clauses
            .on
            .iter()
            .flat_map(|on| on.normal_form.variables().iter())
            .map(|x| x.index() + 1)
            .max()
            .unwrap_or(0);
        let reserved = slots.clone().filter(|&slot| is_variable(slot)).count() as u8;
        let (mut values, mut used) = (Vec::new(), 0);
        for slot in slots {
            let is_whole =
                clauses.on.iter().any(|on| on.normal_form.as_variable() == Some(VarId(slot as u8)));
            values.push(match self.0.u32(..6) {
                _ if is_variable(slot) => {
                    used += 1;
                    Poly::variable(VarId((used - 1) % VARIABLES))
                }
                _ if is_whole => self.whole()?,
                0..=2 => self.term(reserved, 1)?,
                3 => self.term(reserved, 3)?,
                _ => self.sum(reserved, 2, 2)?,
            });
        }
        let (mut zero, mut nonzero) = (Vec::new(), Vec::new());
        for on in &clauses.on {
            if on.vanishes { &mut zero } else { &mut nonzero }
                .push(Z.evaluate(&on.normal_form, |x| values.get(x.index())).unwrap_or_default());
        }
        // What is known to be non-zero decides many guards.
        let known = (0..VARIABLES)
            .map(|t| Poly::variable(VarId(t)))
            .chain(values.into_iter().filter(|f| f.terms().len() == 2));
        let one_in = self.0.u32(1..=4);
        nonzero.extend(known.filter(|f| self.chance(if f.terms().len() == 1 { one_in } else { 6 })));
        if self.chance(4) {
            let other = self.sum(0, 2, 2)?;
            if self.0.bool() { &mut zero } else { &mut nonzero }.push(other);
        }
        let most = clauses.on.iter().map(|on| on.normal_form.degree()).fold(MAX_DEGREE, u32::max);
        let is_small = zero.iter().chain(&nonzero).all(|f| f.degree() <= most);
        Ok(normalised(zero, nonzero)?.filter(|_| is_small))
    }
}
