//! A condition on q modulo a number, and the count that is 1 where it holds and 0 elsewhere.

use num_integer::Integer;
use num_rational::Rational64;

use super::dirichlet::{Dirichlet, mean_of_conjugates};
use crate::algebra::{Count, Formula, Int, formula};

/// The greatest modulus. An indicator has a character for each unit.
const MAX_MODULUS: i64 = 256;
/// The most residues that are tried in order to see that one condition follows from others.
const MAX_TRIED: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Congruence {
    /// For each residue, whether q may have it.
    allowed: Vec<bool>,
}

impl Congruence {
    /// That q is, or is not, congruent to one of some numbers. `None` unless the modulus is positive and small.
    pub fn new(members: &[Int], is_member: bool, modulus: &Int) -> Option<Congruence> {
        let residues = 0..modulus.small().filter(|n| (1..=MAX_MODULUS).contains(n))?;
        let allows = |r: i64| members.iter().any(|own| own.is_congruent(&r.into(), modulus)) == is_member;
        Some(Congruence { allowed: residues.map(allows).collect() })
    }

    pub fn modulus(&self) -> usize {
        self.allowed.len()
    }

    pub fn holds_for(&self, q: usize) -> bool {
        self.allowed[q % self.modulus()]
    }

    /// Whether it is seen to hold wherever some others all do.
    pub fn follows_from(&self, known: &[Congruence]) -> bool {
        let within_reach =
            |all: usize, own: &Congruence| Some(all.lcm(&own.modulus())).filter(|&n| n <= MAX_TRIED);
        let is_implied = |q| self.holds_for(q) || known.iter().any(|own| !own.holds_for(q));
        known.contains(self)
            || known.iter().try_fold(self.modulus(), within_reach).is_some_and(|n| (0..n).all(is_implied))
    }

    /// Its indicator for the q that are prime to the modulus, as a sum of characters. `None` unless that has
    /// rational coefficients, which is so if the condition holds for all the generators of a cyclic group or for none.
    pub(crate) fn indicator(&self) -> Option<Count> {
        let n = self.modulus();
        let units: Vec<usize> = (0..n).filter(|r| r.gcd(&n) == 1).collect();
        for &r in &units {
            let powers: Vec<bool> =
                periodic_powers(r, n).into_iter().map(|power| self.allowed[power]).collect();
            depends_on_gcd(&powers).then_some(())?;
        }
        let term = |character: Dirichlet| {
            let orders = units
                .iter()
                .filter(|&&r| self.allowed[r])
                .map(|&r| character.at(r as u64).denom().unsigned_abs());
            let coefficient = orders.map(mean_of_conjugates).sum::<Rational64>() / units.len() as i64;
            let multiple = Count::of_number(*coefficient.numer()).times_power(*coefficient.denom(), -1);
            multiple.times(&Count::of_characters([character]))
        };
        Some(Dirichlet::modulo(n as u64, 0).into_iter().map(term).sum())
    }

    /// Its indicator for q = p^e, as the sum over some k of a multiple of "k divides e". `None` if there is no such sum.
    pub(crate) fn in_characteristic(&self, p: i64) -> Option<Vec<(u32, i64)>> {
        let n = self.modulus();
        let p = p.rem_euclid(n as i64) as usize;
        // The powers are periodic after at most n of them, and the condition must be so from the start.
        let holds: Vec<bool> = std::iter::successors(Some(p), |q| Some(q * p % n))
            .take(3 * n)
            .map(|q| self.allowed[q])
            .collect();
        let period = (1..=n).find(|&d| holds[d..] == holds[..3 * n - d])?;
        depends_on_gcd(&holds[..period]).then_some(())?;
        let mut multiples: Vec<(u32, i64)> = Vec::new();
        for k in (1..=period as u32).filter(|&k| period.is_multiple_of(k as usize)) {
            let below: i64 = multiples.iter().filter(|(d, _)| k.is_multiple_of(*d)).map(|(_, c)| c).sum();
            multiples.push((k, i64::from(holds[k as usize - 1]) - below));
        }
        multiples.retain(|(_, c)| *c != 0);
        Some(multiples)
    }

    pub(crate) fn formula(&self) -> Formula {
        let residues = (0..self.modulus()).filter(|&r| self.allowed[r]).map(Formula::from);
        formula!("q is {} modulo {}", Formula::join(residues, " or "), self.modulus())
    }
}

/// r, r², … up to 1, for a unit r modulo n.
fn periodic_powers(r: usize, n: usize) -> Vec<usize> {
    std::iter::successors(Some(r), |&power| (power != 1 % n).then_some(power * r % n)).collect()
}

/// Whether the e-th of some values, from 1, depends only on the greatest common divisor of e and their number.
fn depends_on_gcd(values: &[bool]) -> bool {
    (1..=values.len()).all(|e| values[e - 1] == values[e.gcd(&values.len()) - 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all_modulo(n: usize) -> impl Iterator<Item = Congruence> {
        (0..1 << n).map(move |bits| Congruence { allowed: (0..n).map(|r| bits >> r & 1 == 1).collect() })
    }

    #[test]
    fn an_indicator_is_one_where_the_condition_holds_and_zero_elsewhere() {
        let mut found = 0;
        for condition in (1..=9).flat_map(all_modulo) {
            let n = condition.modulus();
            for (indicator, q) in condition.indicator().iter().flat_map(|own| (2..30).map(move |q| (own, q)))
            {
                let expected = Count::of_number(condition.holds_for(q).into());
                assert!(q.gcd(&n) > 1 || indicator.for_residue(q as u64) == expected, "{condition:?} at {q}");
                found += 1;
            }
            for p in [2usize, 3, 5] {
                let Some(multiples) = condition.in_characteristic(p as i64) else { continue };
                for e in 1..=13u32 {
                    let value: i64 =
                        multiples.iter().filter(|(k, _)| e.is_multiple_of(*k)).map(|(_, c)| c).sum();
                    assert_eq!(value, i64::from(condition.holds_for(p.pow(e))), "{condition:?} at {p}^{e}");
                }
            }
        }
        assert!(found > 10_000);
        assert_eq!(Congruence::new(&[2.into()], true, &5.into()).unwrap().indicator(), None);
    }
}
