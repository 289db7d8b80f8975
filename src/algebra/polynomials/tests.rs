//! Factors and greatest common divisors, against polynomials that are irreducible by a theorem.

use fastrand::Rng;

use crate::algebra::{Int, Monomial, Poly, Ring, Substitution, VarId};

const RINGS: [i64; 5] = [0, 2, 3, 7, 1_000_003];

fn ring(p: i64) -> Ring {
    if p == 0 { Ring::INTEGERS } else { Ring::modulo(p) }
}

fn power(t: u8, k: u32) -> Poly {
    Poly::term(Int::ONE, Monomial::ONE.with(VarId(t), k))
}

fn product<'a>(ring: Ring, factors: impl IntoIterator<Item = &'a Poly>) -> Poly {
    factors.into_iter().fold(Poly::one(), |all, f| ring.mul(&all, f).unwrap())
}

/// In four variables, with a degree below `bound` in the first.
fn random(ring: Ring, terms: usize, bound: u32, rng: &mut Rng) -> Poly {
    (0..terms).fold(Poly::zero(), |sum, _| {
        let powers = [0, 1, 2, 3].map(|t| power(t, rng.u32(..if t == 0 { bound } else { 3 })));
        ring.add_multiple(&sum, &rng.i64(-9..=9).into(), &product(ring, &powers))
    })
}

/// x^k + y(1 + yg) is irreducible by Eisenstein's criterion at y. A shear hides that.
fn irreducible(ring: Ring, rng: &mut Rng) -> Poly {
    let (k, y) = (rng.u32(2..=3), power(1, 1));
    let rest = ring.add(&Poly::one(), &product(ring, [&y, &random(ring, 3, k, rng)]));
    let f = ring.add(&power(0, k), &product(ring, [&y, &rest]));
    let value = ring.add_multiple(&y, &rng.i64(-2..=2).into(), &power(2, 1)).into();
    let mut f = Substitution { variable: VarId(1), value }.apply(ring, &f).unwrap();
    ring.normalise(&mut f);
    f
}

#[test]
fn products_of_irreducible_polynomials_are_taken_apart() {
    let mut rng = Rng::with_seed(1);
    for ring in RINGS.map(ring).into_iter().cycle().take(60) {
        let [f, g, h] = [(); 3].map(|()| irreducible(ring, &mut rng));
        let mut planted = vec![f.clone(), g.clone(), if rng.bool() { g.clone() } else { h.clone() }];
        planted.sort();
        assert_eq!(ring.factors(&product(ring, &planted)), Ok(planted));
        if f != h {
            assert_eq!(ring.gcd(&product(ring, [&f, &g]), &product(ring, [&g, &h])), Ok(g));
        }
    }
}

#[test]
fn binomials_have_the_factors_that_the_roots_of_unity_give() {
    let binomial = |ring: Ring, n| ring.factors(&ring.sub(&power(0, n), &Poly::one())).unwrap().len();
    for n in 1..=48 {
        assert_eq!(binomial(Ring::INTEGERS, n), (1..=n).filter(|&d| n.is_multiple_of(d)).count());
    }
    // Modulo p there is one for each orbit of multiplication by p on the residues modulo n.
    for (p, n) in [(2u32, 63u32), (3, 80), (7, 50), (11, 21)] {
        let is_least =
            |&a: &u32| (0..n).scan(a, |b, _| Some(std::mem::replace(b, *b * p % n))).all(|b| b >= a);
        assert_eq!(binomial(ring(p.into()), n), (0..n).filter(is_least).count());
    }
}

/// x^k(y + 1) + y is irreducible. If p does not divide k it stays so when y becomes a p-th power, and its lifts have gaps.
#[test]
fn powers_of_frobenius_hide_no_factor_and_feign_none() {
    for (p, k, m) in [(2, 3, 4), (2, 5, 8), (2, 3, 16), (3, 2, 3), (3, 4, 9), (7, 3, 7)] {
        let ring = ring(p);
        let [f, g] = [1, 2].map(|y| {
            let lead = ring.add(&power(y, m), &Poly::one());
            ring.add(&product(ring, [&power(0, k), &lead]), &power(y, m))
        });
        assert_eq!(ring.factors(&f), Ok(vec![f.clone()]));
        let whole = product(ring, [&f, &g]);
        let mut planted = vec![f, g];
        planted.sort();
        assert_eq!(ring.factors(&whole), Ok(planted));
    }
}

/// That of √2 + √3 + √5 is irreducible, although it splits modulo every prime.
#[test]
fn modular_factors_are_put_together_again() {
    let terms = [(8, 1), (6, -40), (4, 352), (2, -960), (0, 576)];
    let f = terms
        .iter()
        .fold(Poly::zero(), |sum, &(k, c)| Ring::INTEGERS.add_multiple(&sum, &Int::from(c), &power(0, k)));
    assert_eq!(Ring::INTEGERS.factors(&f), Ok(vec![f.clone()]));
    assert!(ring(7).factors(&ring(7).reduce(&f)).unwrap().len() >= 4);
}

#[test]
fn long_products_are_divided_again() {
    let mut rng = Rng::with_seed(2);
    for ring in RINGS.map(ring) {
        let [f, g] = [(); 2].map(|()| random(ring, 400, 20, &mut rng));
        let whole = product(ring, [&f, &g]);
        let by_terms = g
            .terms()
            .iter()
            .map(|term| product(ring, [&f, &Poly::term(term.coefficient.clone(), term.monomial)]));
        assert_eq!(whole, by_terms.fold(Poly::zero(), |sum, own| ring.add(&sum, &own)));
        assert!(whole.terms().len() > 1000);
        assert_eq!(ring.divide(&whole, &g), Ok(Some(f)));
        assert_eq!(ring.divide(&ring.add(&whole, &power(1, 1)), &g), Ok(None));
    }
}
