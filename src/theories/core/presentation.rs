//! A group by all its commutator relations, in any characteristic.

use num_rational::BigRational;

use super::Shape;
use super::curves::{Curves, Relation, at};
use super::form::Form;
use super::relations::{Relations, Row};
use super::shape::CENTRE;
use crate::algebra::{
    Checked, Int, Localisation, Monomial, Poly, Primes, Ratio, Ring, Substitution, TooLarge, Watch,
};
use crate::groups::{ARGUMENT, Collector, Factor, OTHER_ARGUMENT, RootId, Word};
use crate::rules::eval::Generators;

/// Every word is in normal form, and none is empty.
#[derive(Clone)]
pub struct Presentation {
    relations: Vec<Relation>,
    /// Where each generator stands in the normal form.
    ranks: Vec<u8>,
}

fn arguments() -> [Ratio; 2] {
    [OTHER_ARGUMENT, ARGUMENT].map(Ratio::variable)
}

/// The word with s and t exchanged.
fn exchanged(word: &[(RootId, Ratio)], local: Localisation) -> Checked<Word> {
    let [s, t] = arguments();
    at(word, &t, &s, local)
}

/// The arguments of `x(s) x(t) = x(s + t) word` less those of `x(t) x(s)`, where they differ.
fn asymmetry(word: &[(RootId, Ratio)], local: Localisation) -> Checked<Vec<Ratio>> {
    let pairs = word.iter().zip(exchanged(word, local)?);
    let differences = pairs.map(|((_, f), (_, g))| local.sub(f, &g));
    differences.filter(|difference| !difference.as_ref().is_ok_and(Ratio::is_zero)).collect()
}

impl Presentation {
    /// X_S, in which the roots of Z are still generators.
    pub fn of(shape: &Shape, local: Localisation) -> Checked<Presentation> {
        let letter = |Factor { root, coefficient, exponents: [i, j] }: Factor<BigRational>| {
            let monomial = Monomial::ONE.with(OTHER_ARGUMENT, i).with(ARGUMENT, j);
            let (top, bottom) = coefficient.into_raw();
            (
                root,
                local
                    .ratio(local.ring.reduce(&Poly::term(top.into(), monomial)), local.ring.constant(bottom)),
            )
        };
        let relations = shape.commutators().into_iter();
        let relations = relations.map(|([a, b], factors)| Relation {
            a,
            b,
            word: factors.into_iter().map(letter).collect(),
        });
        let mut presentation =
            Presentation { relations: relations.collect(), ranks: (0..shape.size as u8).collect() };
        presentation.turn(local)?;
        let curves = Curves::new(&presentation.relations, &presentation.ranks);
        let collector = Collector { relations: &curves, local };
        let collected = presentation
            .relations
            .iter()
            .map(|old| Ok(Relation { word: collector.collect(old.word.clone())?, ..*old }));
        let mut relations = collected.collect::<Checked<Vec<_>>>()?;
        relations.retain(|relation| !relation.word.is_empty());
        Ok(Presentation { relations, ..presentation })
    }

    /// Moves a generator and those above it to the end of the normal form.
    fn postpone(&mut self, form: &Form, x: RootId, local: Localisation) -> Checked<()> {
        let (mut order, last): (Vec<RootId>, _) =
            (form.all.iter().collect(), form.above(x) | Generators::of(x));
        order.sort_by_key(|&w| (last.contains(w), self.ranks[w.index()]));
        (0..).zip(order).for_each(|(rank, w)| self.ranks[w.index()] = rank);
        self.turn(local)
    }

    /// Puts the later generator of each relation first. Its word is then not collected.
    fn turn(&mut self, local: Localisation) -> Checked<()> {
        let curves = Curves::new(&self.relations, &self.ranks);
        let collector = Collector { relations: &curves, local };
        let turned =
            self.relations.iter().map(|old| match self.ranks[old.a.index()] < self.ranks[old.b.index()] {
                true => Ok(Relation {
                    a: old.b,
                    b: old.a,
                    word: collector.inverse(&exchanged(&old.word, local)?)?,
                }),
                false => Ok(old.clone()),
            });
        self.relations = turned.collect::<Checked<_>>()?;
        Ok(())
    }
}

/// New generators, inside the group with the old ones.
struct Shifted<'a> {
    collector: Collector<'a, Curves<'a>>,
    arm: RootId,
    shifts: &'a Row,
    local: Localisation<'a>,
}

impl Shifted<'_> {
    /// The element of the arm that follows `w(t)` in the new generator, if there is one.
    fn shift(&self, w: RootId, t: &Ratio) -> Checked<Word> {
        let shifts = self.shifts.iter().filter(|shift| shift.0 == w);
        shifts.map(|(_, u)| Ok((self.arm, self.local.compose(u, &[(ARGUMENT, t)])?))).collect()
    }

    /// A product of new generators, in the old ones.
    fn product<const N: usize>(&self, factors: [(RootId, &Ratio); N]) -> Checked<Word> {
        let mut word = Word::with_capacity(2 * N);
        for (w, t) in factors {
            word.push((w, t.clone()));
            word.extend(self.shift(w, t)?);
        }
        Ok(word)
    }

    /// The normal form in the new generators.
    fn sift(&self, word: Word) -> Checked<Word> {
        let (mut sifted, mut rest) = (Word::new(), self.collector.collect(word)?);
        while let Some(place) = rest.iter().position(|(w, _)| self.shifts.iter().any(|shift| shift.0 == *w)) {
            let (w, t) = &rest[place];
            let mut next = self.collector.inverse(&self.shift(*w, t)?)?;
            next.extend(rest.drain(place + 1..));
            sifted.append(&mut rest);
            rest = self.collector.collect(next)?;
        }
        sifted.append(&mut rest);
        Ok(sifted)
    }

    fn relation(&self, a: RootId, b: RootId) -> Checked<Relation> {
        let [s, t] = arguments();
        let ordered = match a == b {
            true => self.product([(a, &self.local.add(&s, &t)?)])?,
            false => self.product([(b, &t), (a, &s)])?,
        };
        let mut word = self.collector.inverse(&ordered)?;
        word.extend(self.product([(a, &s), (b, &t)])?);
        Ok(Relation { a, b, word: self.sift(word)? })
    }
}

impl Relations for Presentation {
    fn copy(&self) -> Box<dyn Relations> {
        Box::new(self.clone())
    }

    fn has_curves(&self) -> bool {
        true
    }

    fn outline(&self, form: &mut Form, local: Localisation) -> Checked<()> {
        for Relation { a, b, word } in &self.relations {
            if a != b || !asymmetry(word, local)?.is_empty() {
                form.join(*a, *b);
            }
            let later = word.iter().map(|letter| letter.0).filter(|&x| x != CENTRE).collect();
            form.lead(*a, later);
            form.lead(*b, later);
        }
        Ok(())
    }

    fn row(&self, y: RootId, local: Localisation) -> Checked<(Row, u32)> {
        // Each commutator [x(t), y(s)], as the argument of its one letter.
        let mut row = Row::new();
        for relation in self.relations.iter().filter(|old| old.a == y || old.b == y) {
            let x = if relation.a == y { relation.b } else { relation.a };
            row.push((x, local.neg(&self.commutator([y, x], local)?)));
        }
        // It is additive in s, and φ(u) = φ(u^p), so every power of s can be raised to the highest.
        let highest = row.iter().map(|(_, f)| f.numerator.degree_in(OTHER_ARGUMENT)).max().unwrap_or(1);
        for (_, f) in &mut row {
            if !f
                .numerator
                .terms()
                .iter()
                .all(|term| local.ring.is_frobenius_power(term.monomial.exponent(OTHER_ARGUMENT)))
            {
                return Err(TooLarge::Additivity);
            }
            *f = (1..=highest).try_fold(Ratio::default(), |sum, k| {
                local.add(&sum, &local.pow(&f.coefficient(OTHER_ARGUMENT, k), (highest / k).into())?)
            })?;
        }
        row.retain(|(_, f)| !f.is_zero());
        Ok((row, highest))
    }

    fn commutator(&self, pair: [RootId; 2], local: Localisation) -> Checked<Ratio> {
        let relation = self.relations.iter().find(|old| [old.a, old.b] == pair || [old.b, old.a] == pair);
        Ok(match relation {
            None => Ratio::default(),
            Some(Relation { a, b, word }) if a == b => asymmetry(word, local)?.pop().unwrap_or_default(),
            Some(Relation { a, word, .. }) if *a == pair[0] => word[0].1.clone(),
            Some(Relation { word, .. }) => local.neg(&exchanged(word, local)?[0].1),
        })
    }

    fn offset(
        &self,
        y: RootId,
        local: Localisation,
        watch: &Watch,
        primes: &mut Primes,
    ) -> Checked<Option<Ratio>> {
        let Some(relation) = self.relations.iter().find(|old| old.a == y && old.b == y) else {
            return Ok(Some(Ratio::default()));
        };
        // The cocycle should be q(s) + q(t) - q(s + t). One of its terms gives each coefficient of q.
        let (ring, cocycle, [s, t]) = (local.ring, &relation.word[0].1, arguments());
        let (sum, mut q) = (local.add(&s, &t)?, Ratio::default());
        let degrees = cocycle.numerator.terms().iter().map(|term| &term.monomial);
        let degree = degrees.map(|m| m.exponent(OTHER_ARGUMENT) + m.exponent(ARGUMENT)).max().unwrap_or(0);
        for n in 2..=degree {
            let binomials = local.pow(&sum, n.into())?;
            let of = |f: &Ratio, k: u32| f.coefficient(OTHER_ARGUMENT, k).coefficient(ARGUMENT, n - k);
            if let Some(k) = (1..n).find(|&k| !of(&binomials, k).is_zero()) {
                let coefficient = local.div(&of(cocycle, k), &of(&binomials, k))?;
                q = local.sub(&q, &local.mul(&coefficient, &local.pow(&t, n.into())?)?)?;
            }
        }
        let value = |argument| local.compose(&q, &[(ARGUMENT, argument)]);
        let excess = local.sub(&local.add(cocycle, &value(&sum)?)?, &local.add(&value(&s)?, &q)?)?;
        if ring == Ring::INTEGERS {
            watch.record(&q.denominator().map_or(Int::ONE, Poly::content), primes)?;
        }
        Ok(excess.is_zero().then_some(q))
    }

    fn shift(
        &mut self,
        form: &Form,
        [arm, leg]: [RootId; 2],
        shifts: &Row,
        centralises: bool,
        local: Localisation,
    ) -> Checked<()> {
        let shifted: Generators = shifts.iter().map(|shift| shift.0).collect();
        let reordered = shifted.iter().any(|w| self.ranks[w.index()] > self.ranks[arm.index()]);
        if reordered {
            self.postpone(form, arm, local)?;
        }
        let curves = Curves::new(&self.relations, &self.ranks);
        let collector = Collector { relations: &curves, local };
        let new = Shifted { collector, arm, shifts, local };
        let (mut relations, others) =
            (Vec::new(), form.all - [arm, leg].into_iter().filter(|_| centralises).collect());
        for old in &self.relations {
            let kept =
                [old.a, old.b].iter().all(|&w| (others - shifted).contains(w)) || [old.a, old.b] == [leg; 2];
            let stale = reordered && old.word.len() > 1 || old.word.iter().any(|(w, _)| shifted.contains(*w));
            if kept {
                let word = if stale { new.sift(old.word.clone())? } else { old.word.clone() };
                relations.push(Relation { word, ..*old });
            }
        }
        for w in shifted.iter() {
            for other in others.iter().filter(|&other| other <= w || !shifted.contains(other)) {
                let parts = [other, if shifted.contains(other) { arm } else { other }];
                if parts.iter().any(|&x| curves.relates(x, w) || curves.relates(x, arm)) {
                    let later = self.ranks[w.index()] > self.ranks[other.index()];
                    relations.push(if later { new.relation(w, other) } else { new.relation(other, w) }?);
                }
            }
        }
        relations.retain(|relation| !relation.word.is_empty());
        if centralises && relations.iter().flat_map(|relation| &relation.word).any(|(w, _)| *w == arm) {
            return Err(TooLarge::Additivity);
        }
        self.relations = relations;
        Ok(())
    }

    fn identify(&mut self, y: RootId, value: &Ratio, local: Localisation) -> Checked<()> {
        for Relation { word, .. } in &mut self.relations {
            let Some(place) = word.iter().position(|letter| letter.0 == y) else { continue };
            let image = local.compose(value, &[(ARGUMENT, &word.remove(place).1)])?;
            let old = word.pop_if(|letter| letter.0 == CENTRE).map(|letter| letter.1).unwrap_or_default();
            word.extend(Some((CENTRE, local.add(&old, &image)?)).filter(|letter| !letter.1.is_zero()));
        }
        self.relations.retain(|relation| !relation.word.is_empty());
        Ok(())
    }

    fn remove(&mut self, generators: Generators) {
        self.relations.retain(|old| !generators.contains(old.a) && !generators.contains(old.b));
    }

    fn substitute(&mut self, substitutions: &[Substitution], local: Localisation) -> Checked<()> {
        for Relation { word, .. } in &mut self.relations {
            word.iter_mut().try_for_each(|(_, f)| local.substitute(f, substitutions))?;
            word.retain(|(_, f)| !f.is_zero());
        }
        self.relations.retain(|relation| !relation.word.is_empty());
        Ok(())
    }
}
