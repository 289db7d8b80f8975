//! The direct counter on each distinct core, against the plain counts and against the rules.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use rayon::prelude::*;

use super::Characters;
use super::direct::DistinctCores;
use crate::algebra::{Count, Degrees, Field, Primes};
use crate::finite::counter::{Histogram, Lanes, StepAllowance, Walk};
use crate::finite::{FiniteField, Group, degrees};
use crate::groups::RootSystem;
use crate::search::{Monitor, Share};
use crate::theories::RuleSet;
use crate::theories::conditions::Extension;
use crate::theories::core::{Resolver, Shape, coadjoint_orbits};
use crate::theories::parameters::Goal;
use crate::theories::quattern::{Antichains, Method, Quattern};

type Numbers = BTreeMap<i64, BigInt>;

fn cores_of(job: &Characters) -> DistinctCores {
    let tables = job.tables::<2>();
    job.distinct_cores(&tables, &job.rules, job.starts(&tables).unwrap()).unwrap().unwrap().0
}

/// In three parts.
fn counted(shape: &Shape, lanes: &Lanes) -> Numbers {
    let problem = shape.characters(lanes);
    let monitor = Monitor::default();
    let part = |index| {
        Walk::count(&problem, lanes.field(), [index, 3], &StepAllowance::new(0, u64::MAX, &monitor))
            .unwrap()
            .0
    };
    (0..3).map(part).fold(Histogram::default(), |sum, own| sum.plus(&own)).numbers().unwrap()
}

#[test]
fn the_pencil_has_the_orbits_that_plain_linear_algebra_finds() {
    // Without TYPE R and TYPE S, the cores are whole quotients of U.
    let standard = RuleSet::standard();
    let whole = RuleSet::builder().without("type_r").without("type_s").build().unwrap();
    let mut compared = 0;
    for (name, rules, q) in [
        ("E7", &standard, 7),
        ("B7", &standard, 25),
        ("F4", &whole, 13),
        ("D5", &whole, 11),
        ("A6", &whole, 8),
    ] {
        let cores = cores_of(&Characters::new(&RootSystem::new(name).unwrap(), rules));
        let lanes = Lanes::of(FiniteField::of_order(q));
        let field = lanes.field();
        for shape in cores.0.iter().flat_map(|core| &core.0).filter(|shape| shape.has_orbit_method(field.p)) {
            let Some(orbits) = coadjoint_orbits(shape, field, 200_000, &Share::default()) else { continue };
            let plain: Numbers =
                orbits.into_iter().map(|(half, number)| ((half * field.degree) as i64, number)).collect();
            assert_eq!(counted(shape, &lanes), plain, "{name} at {q}: {shape:?}");
            compared += 1;
        }
    }
    assert!(compared > 1_300, "{compared}");
}

#[test]
fn clifford_theory_has_the_degrees_of_the_group_element_by_element() {
    let rules = RuleSet::standard();
    let mut compared = 0;
    for (name, q) in [
        ("G2", 4),
        ("G2", 9),
        ("G2", 5),
        ("B3", 4),
        ("C3", 8),
        ("B4", 2),
        ("F4", 2),
        ("F4", 3),
        ("D4", 4),
        ("A5", 3),
    ] {
        let system = RootSystem::new(name).unwrap();
        let lanes = Lanes::of(FiniteField::of_order(q));
        let job = Characters::new(&system, &rules).field(Field::of_order(&q.to_string()).unwrap());
        let tables = job.tables::<1>();
        for antichain in Antichains::new(&tables, tables.all) {
            let Quattern { s, z, .. } = Quattern::of(&tables, antichain);
            let group = Group::new(&system, s.iter().collect(), lanes.field().clone());
            let Some(plain) = degrees(&group, &z.iter().collect::<Vec<_>>(), 3_000, Share::default()) else {
                continue;
            };
            let plain: Numbers =
                plain.0.into_iter().map(|(exponent, number)| (exponent as i64, number.into())).collect();
            assert_eq!(
                counted(&Shape::of(&tables, s, z).unwrap(), &lanes),
                plain,
                "{name} at {q}: {antichain:?}"
            );
            compared += 1;
        }
    }
    assert!(compared > 500, "{compared}");
}

/// What the rules say of the cores of a type, for the congruence in docs/results.md.
#[derive(Default)]
struct Survey {
    /// The distinct cores whose degrees have been compared with the direct count.
    compared: u64,
    /// The characters of the cores that have one integer polynomial for all q ≡ 1 mod 3, proved at 7 and at 13.
    polynomial: Count,
    /// How many of the other distinct cores have a torus of each rank that acts freely.
    others: BTreeMap<usize, u64>,
}

impl Survey {
    fn plus(mut self, other: Survey) -> Survey {
        self.compared += other.compared;
        self.polynomial.add(&other.polynomial);
        other.others.into_iter().for_each(|(rank, cores)| *self.others.entry(rank).or_default() += cores);
        self
    }
}

/// The rank of a torus that acts freely on the values on Z, and so on the characters.
fn free_rank(shape: &Shape) -> usize {
    let (mut torus, weights) = shape.torus();
    let is_scaled = |weight: &&Vec<i64>| torus.index(weight) == 1 && torus.stabilise(weight).is_some();
    shape.z.iter().map(|z| &weights[z.index()]).filter(is_scaled).count()
}

fn survey(name: &str, q: u32) -> Survey {
    let system = RootSystem::new(name).unwrap();
    let rules = RuleSet::standard();
    let lanes = Lanes::of(FiniteField::of_order(q));
    let job = Characters::new(&system, &rules);
    let p = lanes.field().p;
    let solver = job.solver(&rules, Goal::Count, Extension::every());
    let resolver = Resolver::new(&solver, Goal::Count);
    let resolve = |shape: &Shape| {
        let tally = [Method::Core, Method::Coadjoint]
            .into_iter()
            .find_map(|method| resolver.resolve(method, shape, &[]).ok())?;
        Some((tally.degrees, tally.assumptions.primes))
    };
    let holds_at = |(degrees, primes): &(Degrees, Primes), p: u32| {
        !primes.contains(p.into()) && degrees.iter().all(|(_, count)| count.modulus() % u64::from(p) != 0)
    };
    let of_core = |(factors, multiples): &(Vec<Shape>, Vec<([usize; 3], u64)>)| {
        let mut survey = Survey::default();
        let mut total = Some(Count::one());
        for shape in factors {
            let resolved = resolve(shape);
            if let Some((degrees, _)) = resolved.as_ref().filter(|own| holds_at(own, p)) {
                let at_q = degrees.iter().map(|(degree, count)| {
                    Histogram::in_field(degree, &count.for_residue(q.into()), lanes.field())
                });
                let claimed = at_q.fold(Histogram::default(), |sum, own| sum.plus(&own));
                assert_eq!(Some(counted(shape, &lanes)), claimed.numbers(), "{name} at {q}: {shape:?}");
                survey.compared += 1;
            }
            let own = resolved.filter(|own| holds_at(own, 7) && holds_at(own, 13));
            let own = own.map(|(degrees, _)| degrees.iter().map(|(_, count)| count.clone()).sum::<Count>());
            let own = own.filter(|count| 3 % count.modulus() == 0).map(|count| count.for_residue(1));
            let own = own.filter(|count| count.fractions().all(|(_, bottom)| bottom.is_one()));
            total = total.zip(own).map(|(total, own)| total.times(&own));
        }
        for &([_, nonzero, free], cores) in multiples {
            total.iter().for_each(|total| {
                survey.polynomial.add_multiple(&(cores as i64).into(), &total.times_cell(nonzero, free))
            });
        }
        if total.is_none() {
            let abelian = multiples.iter().map(|(sizes, _)| sizes[1]).min().unwrap();
            survey.others.insert(abelian + factors.iter().map(free_rank).sum::<usize>(), 1);
        }
        survey
    };
    cores_of(&job).0.par_iter().with_max_len(64).map(of_core).reduce(Survey::default, Survey::plus)
}

#[test]
#[ignore = "with E8_CORES=1 it takes thirty minutes of processor time"]
fn each_core_through_rank_8_has_the_degrees_that_the_rules_give() {
    let mut compared = 0;
    for name in ["G2", "F4", "E6", "E7", "A8", "B8", "C8", "D8"] {
        compared += [5, 7, 13, 25, 131].map(|q| survey(name, q).compared).iter().sum::<u64>();
    }
    assert!(compared > 9_000, "{compared}");
    if std::env::var_os("E8_CORES").is_none() {
        return;
    }
    let Survey { compared, polynomial, others } = survey("E8", 7);
    let values = [7u8, 13].map(|q| polynomial.at(&BigUint::from(q)).to_string());
    let expected = ["540341551297988151797953", "16811426437536618381779696238049"].map(String::from);
    assert_eq!((compared, others, values), (506_679, [(6, 48), (7, 15_268), (8, 125)].into(), expected));
}
