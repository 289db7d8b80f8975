//! A factor of a polynomial from a factor of one of its images.
//!
//! Give all variables but x the values of a *base* point, and factor what is left. If that is irreducible, so is the
//! polynomial. Otherwise Hensel's lemma carries a factor along the line from the base to any other point, and so gives
//! its images there, from which it is interpolated (Kaltofen and Trager, "Computing with polynomials given by black
//! boxes for their evaluations", 1990).

use fastrand::Rng;

use super::gcd::attempts;
use super::modular::{Dense, Image, Point, Scalars, Splitting, integer_factors, reconstruct, subsets};
use crate::algebra::{Checked, Int, Poly, Ring, Substitution, TooLarge, VarId, VarSet, afford};

/// At least so many terms of a series, beyond the degree that a true factor can have, are tested to be 0.
const SPARE_TERMS: usize = 2;

/// A base point and a monic factor of the image there, over any of the fields of an attempt.
type Start<'a> = Box<dyn Fn(&Scalars) -> (Point, Dense) + 'a>;

enum Finding<'a> {
    Irreducible,
    /// The image loses its degree, has a repeated factor, or has one that the polynomial lacks.
    Unlucky,
    Factor(Start<'a>),
}

/// Some proper divisors, whose product divides `f`. It has no content in `x`, and its derivative in `x` is not 0.
/// There are none if it is irreducible.
pub fn proper_factors(ring: Ring, f: &Poly, x: VarId, rng: &mut Rng) -> Checked<Vec<Poly>> {
    let others = f.variables() - VarSet::of(x);
    let first = Scalars::series(ring).next().ok_or(TooLarge::Arithmetic)?;
    let image = Image::of(&first, f, x).of_full_degree(&first.random_point(others, rng));
    if !image.is_some_and(|image| first.is_separable(&image)) {
        let common = ring.gcd(f, &ring.derivative(f, x))?;
        if !common.is_constant() {
            return Ok(vec![common]);
        }
    }
    if others.is_empty() {
        let mut factors = in_one_variable(ring, f, x, rng)?;
        factors.pop();
        return Ok(factors);
    }
    for (attempt, fields) in attempts(ring).enumerate() {
        let finding = match ring {
            Ring::INTEGERS => at_integers(&fields[0], f, x, 4 << attempt, rng)?,
            _ => on_a_line(&fields[0], f, x, spare_terms(ring, f, others, attempt), rng)?,
        };
        let start = match finding {
            Finding::Irreducible => return Ok(Vec::new()),
            Finding::Unlucky => continue,
            Finding::Factor(start) => start,
        };
        // A content in another variable is far cheaper than lifting.
        if attempt == 0
            && let Some(factor) = ring.common_factors(f)?.into_iter().next()
        {
            return Ok(vec![factor]);
        }
        let guess = reconstruct(
            (ring, &fields),
            (x, others),
            &|y| f.degree_in(y),
            &|field| {
                let image = Image::of(field, f, x);
                let (base, splitting) = split_at_base(&image, &start)?;
                Some(Box::new(move |point| Some(factor_at(&image, &splitting, [&base, point]))))
            },
            rng,
        )?;
        let Some(guess) = guess.filter(|own| (1..f.degree_in(x)).contains(&own.degree_in(x))) else {
            continue;
        };
        let factor = ring.primitive_in(&guess, x)?;
        if ring.divide(f, &factor)?.is_some() {
            return Ok(vec![factor]);
        }
    }
    Err(TooLarge::Arithmetic)
}

/// Where the other variables occur only in their p^k-th powers, a series has terms only so far apart.
/// It can have other gaps too, so each attempt tests more terms.
fn spare_terms(ring: Ring, f: &Poly, others: VarSet, attempt: usize) -> usize {
    let gap = others.iter().map(|y| ring.depth(f, y)).min().unwrap_or(1);
    SPARE_TERMS * gap as usize * (attempt + 1)
}

/// `None` if the image loses its degree at the base, or its two factors there are not coprime.
fn split_at_base<'f>(image: &Image<'f>, start: &Start) -> Option<(Point, Splitting<'f>)> {
    let (base, factor) = start(image.field);
    Some((base, Splitting::of(image.field, &image.of_full_degree(&base)?, factor)?))
}

/// Whether the factor at the base seems to come from a polynomial along the line to the `end`.
fn lifts_towards(end: &Point, image: &Image, start: &Start) -> bool {
    split_at_base(image, start).is_some_and(|(base, splitting)| {
        let line = image.on_line([&base, end]);
        is_polynomial(image.field, &line, &splitting.lift(&line, length_in_t(&line) + SPARE_TERMS))
    })
}

/// Whether the spare terms of a lifted factor are 0.
fn is_polynomial(field: &Scalars, line: &[Dense], series: &[Dense]) -> bool {
    field.without_denominators(line, series)[length_in_t(line)..].iter().all(|term| term.is_empty())
}

/// Of a polynomial with no repeated factor.
fn in_one_variable(ring: Ring, f: &Poly, x: VarId, rng: &mut Rng) -> Checked<Vec<Poly>> {
    let Some(p) = ring.characteristic() else { return integer_factors(f, x, rng) };
    let field = Scalars::Prime(p.unsigned_abs());
    let factors = field.irreducible_factors(&field.monic(&Image::of(&field, f, x).at(&[0; _])), rng);
    Ok(factors.iter().filter_map(|factor| field.polynomial(factor, x)).collect())
}

/// By Hilbert's theorem, the factors stay irreducible at most integer points. These have a size within a `range`.
fn at_integers(field: &Scalars, f: &Poly, x: VarId, range: i64, rng: &mut Rng) -> Checked<Finding<'static>> {
    let (ring, mut image, mut base) = (Ring::INTEGERS, f.clone(), Vec::new());
    for y in (f.variables() - VarSet::of(x)).iter() {
        let value = Int::from(rng.i64(2..8 * range) * if rng.bool() { 1 } else { -1 });
        image =
            Substitution { variable: y, value: ring.constant(value.clone()).into() }.apply(ring, &image)?;
        base.push((y, value));
    }
    if image.degree() < f.degree_in(x) || !ring.gcd(&image, &ring.derivative(&image, x))?.is_constant() {
        return Ok(Finding::Unlucky);
    }
    let factors = integer_factors(&image, x, rng)?;
    let Some(factor) =
        factors.into_iter().min_by_key(Poly::degree).filter(|own| own.degree() < image.degree())
    else {
        return Ok(Finding::Irreducible);
    };
    let start: Start = Box::new(move |field| {
        let mut point = [0; _];
        base.iter().for_each(|(y, value)| point[y.index()] = field.integer(value));
        let image = Image::of(field, &factor, x).of_full_degree(&point);
        (point, field.monic(&image.unwrap_or_else(|| Dense::from_slice(&[1]))))
    });
    // A factor of the image alone would be interpolated to a dense polynomial, at great cost.
    let end = field.random_point(f.variables() - VarSet::of(x), rng);
    let lifts = lifts_towards(&end, &Image::of(field, f, x), &start);
    Ok(if lifts { Finding::Factor(start) } else { Finding::Unlucky })
}

/// Over a finite field an image in one variable splits too far. But by Bertini's theorem the factors stay irreducible
/// on most lines, so this looks for a product of factors at the base whose lift along a line is a polynomial.
fn on_a_line(field: &Scalars, f: &Poly, x: VarId, spare: usize, rng: &mut Rng) -> Checked<Finding<'static>> {
    let (image, others) = (Image::of(field, f, x), f.variables() - VarSet::of(x));
    let [base, end] = [(); 2].map(|()| field.random_point(others, rng));
    let Some(whole) = image.of_full_degree(&base).filter(|own| field.is_separable(own)) else {
        return Ok(Finding::Unlucky);
    };
    let factors = field.irreducible_factors(&field.monic(&whole), rng);
    if factors.len() == 1 {
        return Ok(Finding::Irreducible);
    }
    let line = image.on_line([&base, &end]);
    let length = length_in_t(&line);
    let lift = |factor| Some(Splitting::of(field, &whole, factor)?.lift(&line, length + spare));
    let Some(lifted) = factors.into_iter().map(lift).collect::<Option<Vec<_>>>() else {
        return Ok(Finding::Unlucky);
    };
    // The sum of the roots of a factor is a quick first test.
    let tail = |series: &Vec<Dense>| -> Dense {
        let (k, scaled) = (series[0].len() - 2, field.without_denominators(&line, series));
        scaled[length..].iter().map(|term| term.get(k).copied().unwrap_or(0)).collect()
    };
    let tails: Vec<Dense> = lifted.iter().map(tail).collect();
    for set in subsets(lifted.len()) {
        afford(2 + set.len())?;
        if (0..spare).any(|k| set.iter().fold(0, |sum, &i| field.add(sum, tails[i][k])) != 0) {
            continue;
        }
        let product =
            set[1..].iter().fold(lifted[set[0]].clone(), |all, &i| field.series_product(&all, &lifted[i]));
        if is_polynomial(field, &line, &product) {
            return Ok(Finding::Factor(Box::new(move |_| (base, product[0].clone()))));
        }
    }
    Ok(Finding::Irreducible)
}

fn length_in_t(line: &[Dense]) -> usize {
    line.iter().map(|coefficient| coefficient.len()).max().unwrap_or(0)
}

/// The factor at the end of a line, with the leading coefficient that the whole has there.
fn factor_at(image: &Image, splitting: &Splitting, ends: [&Point; 2]) -> Dense {
    let (field, line) = (image.field, image.on_line(ends));
    let series = field.without_denominators(&line, &splitting.lift(&line, length_in_t(&line)));
    let mut sum = Dense::new();
    series.iter().for_each(|term| field.add_product(&mut sum, &[1], term));
    sum.resize(splitting.factor.len(), 0);
    sum
}
