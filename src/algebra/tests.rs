use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use proptest::prelude::*;

use super::fields::prime_power;
use super::*;
use crate::testing::seeded;

const Z: Ring = Ring::INTEGERS;
/// One variable from each word of a monomial.
const VARIABLES: [VarId; 4] = [VarId(0), VarId(15), VarId(16), VarId(31)];

fn integer() -> impl Strategy<Value = i64> {
    prop_oneof![6 => -4..5i64, 1 => any::<i64>(), 1 => prop::sample::select(vec![i64::MIN, i64::MAX])]
}

fn monomial(exponents: [u32; 4]) -> Monomial {
    VARIABLES.into_iter().zip(exponents).fold(Monomial::ONE, |m, (t, k)| m.with(t, k))
}

fn poly_with(coefficient: impl Strategy<Value = i64>) -> impl Strategy<Value = Poly> {
    prop::collection::vec((coefficient, prop::array::uniform4(0..3u32)), 0..5).prop_map(|terms| {
        terms.into_iter().fold(Poly::zero(), |sum, (c, k)| Z.add(&sum, &Poly::term(c.into(), monomial(k))))
    })
}

fn poly() -> impl Strategy<Value = Poly> {
    poly_with(integer())
}

fn ring() -> impl Strategy<Value = Ring> {
    prop::sample::select(vec![Z, Z, Ring::modulo(2), Ring::modulo(7), Ring::modulo((1 << 61) - 1)])
}

/// The value at a point, computed with big integers alone.
fn value(ring: Ring, f: &Poly, point: [i64; 4]) -> BigInt {
    let term = |term: &Term| {
        let powers =
            VARIABLES.into_iter().zip(point).map(|(t, x)| BigInt::from(x).pow(term.monomial.exponent(t)));
        term.coefficient.big() * powers.product::<BigInt>()
    };
    reduced(ring, f.terms().iter().map(term).sum())
}

fn reduced(ring: Ring, n: BigInt) -> BigInt {
    ring.characteristic().map_or(n.clone(), |p| n.mod_floor(&p.into()))
}

fn is_normal(ring: Ring, f: &Poly) -> bool {
    *f == ring.reduce(f)
        && f.terms().is_sorted_by(|a, b| a.monomial > b.monomial)
        && f.terms().iter().all(|term| !term.coefficient.is_zero())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn integers_agree_with_big_ones(a in integer(), b in integer()) {
        let ([x, y], [m, n]) = ([a, b].map(Int::from), [a, b].map(BigInt::from));
        let expected = [&m + &n, &m - &n, &m * &n, -&m, m.gcd(&n)].map(Int::from);
        prop_assert_eq!([&x + &y, &x - &y, &x * &y, -&x, x.gcd(&y)], expected);
        prop_assert_eq!((&x * &y).div_exact(&y), (b != 0).then_some(x.clone()));
        prop_assert_eq!((&x * &x).compare(&(&x * &y)), (&m * &m).cmp(&(&m * &n)));
    }

    #[test]
    fn packed_exponents_do_not_leak(a in prop::array::uniform4(0..=MAX_EXPONENT), b in prop::array::uniform4(0..=MAX_EXPONENT)) {
        let each = |f: fn(u32, u32) -> Option<u32>| {
            let exponents: Option<Vec<u32>> = a.iter().zip(b).map(|(&i, j)| f(i, j)).collect();
            exponents.map(|exponents| monomial(exponents.try_into().unwrap()))
        };
        let (x, y) = (monomial(a), monomial(b));
        prop_assert_eq!(x.times(&y), each(|i, j| Some(i + j).filter(|&k| k <= MAX_EXPONENT)));
        prop_assert_eq!(x.over(&y), each(u32::checked_sub));
        prop_assert_eq!(Some(x.gcd(&y)), each(|i, j| Some(i.min(j))));
        prop_assert_eq!(x.variables(), VARIABLES.into_iter().filter(|&t| x.exponent(t) > 0).collect());
    }

    #[test]
    fn arithmetic_agrees_with_evaluation(ring in ring(), f in poly(), g in poly(), h in poly(), point in prop::array::uniform4(-9..9i64)) {
        let [a, b, c] = [&f, &g, &h].map(|f| value(ring, f, point));
        let [f, g, mut h] = [f, g, h].map(|f| ring.reduce(&f));
        ring.add_product(&mut h, &Int::from(-2), &f, &g).unwrap();
        let found = [ring.add(&f, &g), ring.sub(&f, &g), ring.mul(&f, &g).unwrap(), ring.pow(&f, 3).unwrap(), h];
        for (found, expected) in found.iter().zip([&a + &b, &a - &b, &a * &b, a.pow(3), c - 2 * &a * &b]) {
            prop_assert!(is_normal(ring, found));
            prop_assert_eq!(value(ring, found, point), reduced(ring, expected));
        }
    }

    #[test]
    fn division_is_exact_or_fails(ring in ring(), f in poly(), g in poly()) {
        let (f, g) = (ring.reduce(&f), ring.reduce(&g));
        let product = ring.mul(&f, &g).unwrap();
        prop_assert_eq!(ring.divide(&product, &g), Ok((!g.is_zero()).then_some(f)));
        if !g.is_constant() {
            prop_assert_eq!(ring.divide(&ring.add(&product, &Poly::one()), &g), Ok(None));
        }
    }

    #[test]
    fn substitution_clears_denominators(f in poly(), top in poly(), scale in 1..5i64, point in prop::array::uniform4(-9..9i64)) {
        // The fraction scale * top / scale has the value of top.
        let fraction = Fraction { numerator: Z.scale(&top, &scale.into()), denominator: Z.constant(scale) };
        let image = Substitution { variable: VARIABLES[0], value: fraction }.apply(Z, &f).unwrap();
        let x = value(Z, &top, point);
        let degree = f.degree_in(VARIABLES[0]);
        let expected: BigInt = (0..=degree).map(|k| value(Z, &f.coefficient(VARIABLES[0], k), point) * x.pow(k)).sum();
        prop_assert_eq!(value(Z, &image, point), expected * BigInt::from(scale).pow(degree));
    }

    #[test]
    fn factors_multiply_back_and_include_the_linear_ones(
        ring in prop::sample::select(vec![Z, Ring::modulo(2), Ring::modulo(5)]),
        f in poly_with(-3..4i64),
        (h, r) in (1..4i64, -3..4i64),
    ) {
        let [s, t] = [0, 1].map(|i| Poly::variable(VARIABLES[i]));
        let mut linear = ring.add_multiple(&ring.scale(&s, &h.into()), &r.into(), &t);
        let mut product = ring.mul(&ring.reduce(&f), &linear).unwrap();
        prop_assume!(!product.is_zero());
        let factors = ring.factors(&product).unwrap();
        ring.normalise(&mut product);
        ring.normalise(&mut linear);
        prop_assert!(factors.contains(&linear));
        prop_assert_eq!(factors.iter().fold(Poly::one(), |all, g| ring.mul(&all, g).unwrap()), product);
    }

    /// Two weights extend to a basis exactly when their 2 by 2 minors are coprime.
    #[test]
    fn primitive_weights(a in prop::array::uniform3(-4..5i64), b in prop::array::uniform3(-4..5i64)) {
        let mut torus = Torus::of_rank(3);
        prop_assume!(torus.index(&a) == 1);
        prop_assert_eq!(Torus::pairing(&torus.stabilise(&a).unwrap(), &a), 1);
        let minors = [(0, 1), (0, 2), (1, 2)].map(|(i, j)| a[i] * b[j] - a[j] * b[i]);
        prop_assert_eq!((torus.index(&a), torus.index(&b)), (0, minors.iter().fold(0, |all, minor| minor.gcd(&all))));
    }

    #[test]
    fn counts_agree_with_their_values(shapes in prop::array::uniform4(0..40usize), q in 2..9u32) {
        let [a, b, c, d] = shapes;
        let mut count = Count::cell(a, b);
        count.subtract(&Count::cell(c, d));
        let at = |nonzero: usize, free: usize| BigInt::from(q - 1).pow(nonzero as u32) * BigInt::from(q).pow(free as u32);
        prop_assert_eq!(count.times(&count).at(&q.into()), (at(a, b) - at(c, d)).pow(2));
    }
}

#[test]
fn limits_are_reported() {
    let t = Poly::variable(VarId(3));
    let highest = Z.pow(&t, MAX_EXPONENT.into()).unwrap();
    assert_eq!(Z.mul(&highest, &t), Err(TooLarge::Exponent));
    assert_eq!(Z.pow(&Z.constant(3), u64::MAX), Err(TooLarge::Coefficient));
}

#[test]
fn prime_powers() {
    let power = |n: u64, k: u32| BigUint::from(n).pow(k);
    for (p, e) in [(2, 1), (3, 200), (65_537, 12), ((1 << 61) - 1, 5)] {
        assert_eq!(prime_power(&power(p, e)), Some((p.into(), e)));
    }
    // The last is a strong pseudoprime to the first nine prime bases.
    for q in [
        power(0, 1),
        power(1, 1),
        power(6, 3),
        power(65_537 * 65_539, 2),
        power(3_825_123_056_546_413_051, 1),
    ] {
        assert_eq!(prime_power(&q), None);
    }
}

#[test]
fn counts_with_fractions() {
    let half = Count::cell(4, 0).times_power(3, 2).times_power(2, -1);
    assert_eq!((half.to_string(), half.at(&3u8.into())), ("9v⁴/2".to_owned(), 72.into()));
    let mut sum = Count::cell(3, 1);
    sum.subtract(&half);
    assert_eq!(sum.coefficients(), ["0", "0", "0", "1", "-7/2"]);
    assert_eq!(
        (sum.to_string(), sum.times_cell(0, 2).factored(super::Variable::V).to_string()),
        ("-7v⁴/2 + v³".into(), "v³q²(-7v + 2)/2".into())
    );
    sum.add(&half);
    assert_eq!(sum, Count::cell(3, 1));
}

/// From its coefficients, the highest first.
fn univariate(coefficients: &[i64]) -> Poly {
    let t = Poly::variable(VarId(0));
    coefficients.iter().fold(Poly::zero(), |f, &c| Z.add(&Z.mul(&f, &t).unwrap(), &Z.constant(c)))
}

#[test]
fn characters_count_the_roots_modulo_each_prime() {
    let quadratics = (-30..30).map(|c| vec![1, c % 3, c]);
    let simplest_cubics = (-4..12).map(|a| vec![1, -a, -a - 3, -1]);
    let binomials = (3..25).flat_map(|n| [1, -1].map(|c| [vec![1], vec![0; n - 1], vec![c]].concat()));
    for f in quadratics.chain(simplest_cubics).chain(binomials).map(|f| univariate(&f)) {
        let Some((count, discriminant)) = abelian_roots(&f, VarId(0)).unwrap() else {
            assert_eq!(Z.repeated(&f).unwrap().degree(), 1, "{f:?}");
            continue;
        };
        for p in (2..120).filter(|&p| is_prime(&(p as u64).into()) && !discriminant.residue(p).is_zero()) {
            assert_eq!(
                count.in_characteristic(p),
                modular_roots(p, std::slice::from_ref(&f), VarId(0)),
                "{f:?} modulo {p}"
            );
            let roots = (0..p).filter(|&t| value(Ring::modulo(p), &f, [t, 0, 0, 0]) == BigInt::ZERO).count();
            assert_eq!(count.for_residue(p as u64), Count::of_number(roots as i64), "{f:?} modulo {p}");
        }
    }
}

#[test]
fn number_fields_are_told_apart() {
    // The first three have the roots c, c² and c + c², for c³ = 2.
    let [two, four, sum, three] =
        [[1, 0, 0, -2], [1, 0, 0, -4], [1, 0, -6, -6], [1, 0, 0, -3]].map(|f| univariate(&f));
    assert!(same_field(&two, &four).is_some() && same_field(&sum, &two).is_some());
    assert!(same_field(&two, &three).is_none());
    // These have the same discriminant, -972.
    assert!(same_field(&univariate(&[1, 0, 0, -6]), &univariate(&[1, 0, 0, -12])).is_none());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn planted_factors_are_found(f in poly_with(-4..5i64), g in poly_with(-4..5i64), h in poly_with(-4..5i64)) {
        prop_assume!([&f, &g, &h].iter().all(|f| (1..=3).contains(&f.terms().len())));
        let (fh, gh, mut planted) = (Z.mul(&f, &h).unwrap(), Z.mul(&g, &h).unwrap(), h.clone());
        Z.normalise(&mut planted);
        let common = Z.gcd(&fh, &gh).unwrap();
        prop_assert!([(&fh, &common), (&gh, &common), (&common, &planted)].iter().all(|(a, b)| Z.quotient_if_found(a, b).is_some()));
        let square = Z.mul(&fh, &h).unwrap();
        let root = Z.repeated(&square).unwrap();
        prop_assert!(Z.quotient_if_found(&square, &Z.mul(&root, &root).unwrap()).is_some() && Z.quotient_if_found(&root, &planted).is_some());
    }
}

#[test]
fn a_residue_is_the_nearest_to_zero() {
    for (p, n) in (1..12).flat_map(|p| (-30..30).map(move |n| (p, n))) {
        let nearest = (-p..=p).filter(|r| (n - r) % p == 0).min_by_key(|r: &i64| (r.abs(), -r));
        assert_eq!(Int::Small(n).residue(p).small(), nearest, "{n} modulo {p}");
    }
}

#[test]
fn the_tables_of_logarithms_give_each_residue_and_its_conjugates_their_count() {
    for (modulus, order) in [(16, 4), (63, 6), (200, 20), (91, 12)] {
        let characters = Dirichlet::modulo(modulus, order);
        let (logarithms, count) = (Logarithms::of(&characters).unwrap(), Count::of_characters(characters));
        for residue in (1..modulus).filter(|residue| residue.gcd(&modulus) == 1) {
            let (exponents, expected) = (logarithms.at(residue), count.for_residue(residue));
            assert!(logarithms.conjugates(&exponents).any(|conjugate| conjugate == exponents));
            assert!(
                logarithms
                    .conjugates(&exponents)
                    .all(|own| count.for_exponents(&logarithms, &own) == expected)
            );
        }
    }
}

#[test]
fn remembered_factors_cost_the_same_and_are_never_cut_short() {
    let f = univariate(&[6, -5, -38, -5, 6]);
    assert_eq!(budget::within(50, || Z.factors(&f)).1, None);
    let [first, again] = [(); 2].map(|()| budget::within(usize::MAX, || Z.factors(&f)));
    assert_eq!((first.0.as_ref().unwrap().len(), &first), (4, &again));
    assert!(first.1 > Some(50));
}

#[test]
fn a_quotient_beyond_the_limit_is_an_error() {
    let power = |t| Z.sub(&Z.pow(&Poly::variable(VarId(t)), 127).unwrap(), &Poly::one());
    let step = |t| Z.sub(&Poly::variable(VarId(t)), &Poly::one());
    let product =
        |factor: &dyn Fn(u8) -> Poly| (0..3).fold(Poly::one(), |all, t| Z.mul(&all, &factor(t)).unwrap());
    assert_eq!(Z.divide(&product(&power), &product(&step)), Err(TooLarge::Terms));
}
