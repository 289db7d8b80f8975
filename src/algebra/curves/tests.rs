use super::*;
use crate::algebra::{FiniteField, Int, Monomial, Poly, Ring, VarId};

fn curve(coefficients: [i64; 5]) -> Weierstrass {
    Weierstrass(coefficients.map(Into::into))
}

/// Of the affine curve.
fn points(f: &Poly, field: &FiniteField) -> i64 {
    let pairs = (0..field.order()).flat_map(|x| (0..field.order()).map(move |y| [x, y]));
    pairs.filter(|point| field.poly(f, &|t| point[t.index()]) == 0).count() as i64
}

fn polynomial(terms: impl IntoIterator<Item = (i64, [u32; 2])>) -> Poly {
    let monomial = |[i, j]: [u32; 2]| Monomial::ONE.with(VarId(0), i).with(VarId(1), j);
    terms
        .into_iter()
        .fold(Poly::zero(), |sum, (c, k)| Ring::INTEGERS.add(&sum, &Poly::term(c.into(), monomial(k))))
}

#[test]
fn a_smooth_model_has_as_many_points_as_its_jacobian() {
    let (mut rng, mut compared) = (fastrand::Rng::with_seed(1), 0);
    let cubic = [[3, 0], [2, 1], [1, 2], [0, 3], [2, 0], [1, 1], [0, 2], [1, 0], [0, 1], [0, 0]];
    let cover = [[4, 0], [2, 1], [0, 2], [3, 0], [2, 0], [1, 0], [0, 0], [1, 1], [0, 1]];
    for exponents in [&cubic[..], &cover].repeat(40) {
        let c: Vec<i64> = exponents.iter().map(|_| rng.i64(-3..4)).collect();
        let f = polynomial(c.iter().copied().zip(exponents.iter().copied()));
        let is_cubic = exponents.len() == cubic.len();
        let model = GenusOne::of(Ring::INTEGERS, &f).unwrap().filter(|_| is_cubic || f.degree() == 4);
        let Some(GenusOne { jacobian, ramified }) = model else { continue };
        let top = polynomial((0..if is_cubic { 4 } else { 3 }).map(|j| (c[j as usize], [0, j])));
        for field in [2, 3, 4, 5, 7, 9, 11].map(FiniteField::of_order) {
            let (p, q) = (i64::from(field.p), i64::from(field.order()));
            if !ramified.residue(p).is_zero() {
                let at_infinity = points(&top, &field) / q + i64::from(is_cubic && c[3] % p == 0);
                let expected = q + 1 - points(&f, &field) - at_infinity;
                assert_eq!(jacobian.trace_at(p, field.degree as u32), Some(expected.into()), "{c:?} at {q}");
                compared += 1;
            }
        }
    }
    assert!(compared > 200);
}

#[test]
fn a_singular_equation_has_a_trace_too() {
    for own in [curve([1, 0, 1, -19, 26]), curve([0, -1, 1, -10, -20]), curve([0, 0, 0, -25, 0])] {
        let [a1, a2, a3, a4, a6] = own.0.clone().map(|a| Int::from(a).small().unwrap());
        let terms = [
            (1, [0, 2]),
            (a1, [1, 1]),
            (a3, [0, 1]),
            (-1, [3, 0]),
            (-a2, [2, 0]),
            (-a4, [1, 0]),
            (-a6, [0, 0]),
        ];
        for field in [2, 3, 4, 5, 11, 25].map(FiniteField::of_order) {
            let expected = i64::from(field.order()) - points(&polynomial(terms), &field);
            assert_eq!(own.trace_at(field.p.into(), field.degree as u32), Some(expected.into()));
        }
    }
}

#[test]
fn minimal_equations_and_conductors_are_those_of_pari() {
    #[rustfmt::skip]
    let known: [([i64; 2], [i64; 5], i64); 22] = [
        ([-12, -12], [0, 0, 0, -12, -12], 1512),
        ([-12, -12], [0, 0, 0, -12, -12], 1512),
        ([-12, -11], [0, 0, 0, -12, -11], 180),
        ([-12, -11], [0, 0, 0, -12, -11], 180),
        ([-12, -10], [0, 0, 0, -12, -10], 67392),
        ([-12, -9], [0, 0, 0, -12, -9], 5040),
        ([-12, -8], [0, 0, 0, -12, -8], 5184),
        ([-12, -7], [0, 0, 0, -12, -7], 2484),
        ([-12, 0], [0, 0, 0, -12, 0], 288),
        ([-11, -12], [0, 0, 0, -11, -12], 22976),
        ([-11, -10], [0, 0, 0, -11, -10], 328),
        ([-11, -9], [0, 0, 0, -11, -9], 25096),
        ([-11, -6], [0, 0, 0, -11, -6], 272),
        ([-11, 6], [1, -1, 1, -1, 0], 17),
        ([-11, 10], [0, 0, 0, -11, 10], 656),
        ([-8, -12], [0, 0, 0, -8, -12], 460),
        ([5, -10], [0, 0, 0, 5, -10], 200),
        ([6, -7], [0, 0, 0, 6, -7], 72),
        ([0, -27], [0, 0, 0, 0, -27], 36),
        ([0, -108], [0, 0, 0, 0, -108], 108),
        ([0, -243], [0, 0, 0, 0, -243], 972),
        ([54, -189], [0, 1, 0, 1, 0], 48),
    ];
    for ([a, b], minimal, conductor) in known {
        let found = curve([0, 0, 0, a, b]).minimal().unwrap();
        assert_eq!((found.conductor(), found), (Ok(conductor.into()), curve(minimal)));
    }
}

#[test]
fn isogenies_and_twists_are_found_and_relate_the_traces() {
    let related = [
        // The isogenies have the degrees 2, 4, 3, 25 and 7. The next two curves are twists, and then twisted too.
        ([0, 0, 0, -1, 0], [0, 0, 0, 4, 0]),
        ([0, 0, 0, -11, -14], [0, 0, 0, 4, 0]),
        ([0, 0, 1, 0, -7], [0, 0, 1, 0, 0]),
        ([0, -1, 1, 0, 0], [0, -1, 1, -7820, -263580]),
        ([1, -1, 1, -3, 3], [1, -1, 1, -213, -1257]),
        ([0, 0, 0, 0, 1], [0, 0, 0, 0, -125]),
        ([0, 0, 0, -9, 0], [0, 0, 0, 4, 0]),
    ];
    for (a, b) in related.map(|(a, b)| (curve(a), curve(b))) {
        let d = a.twist_of(&b).unwrap().unwrap();
        for p in [17, 19, 23, 29, 31, 37, 41, 43, 47, 61, 73, 157] {
            let is_square = (1..p).any(|x| (&Int::from(x * x) - &d).residue(p).is_zero());
            assert_eq!(
                a.trace(p),
                b.trace(p).map(|trace| if is_square { trace } else { -trace }),
                "{a:?} at {p}"
            );
        }
    }
    // A quartic twist and a sextic one have other traces.
    assert_eq!(curve([0, 0, 0, -2, 0]).twist_of(&curve([0, 0, 0, -1, 0])), Ok(None));
    assert_eq!(curve([0, 0, 0, 0, 2]).twist_of(&curve([0, 0, 0, 0, 1])), Ok(None));
}
