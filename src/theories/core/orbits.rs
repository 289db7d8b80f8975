//! The characters of a core by Kirillov's orbit method.

use std::cmp::Reverse;

use super::step::Stepper;
use super::{Family, Members, Shape, Tally};
use crate::algebra::Degree;
use crate::groups::RootId;
use crate::rules::eval::Stuck;
use crate::theories::orbit::{Link, Module, Search, Weights};

/// The action of a core on the functionals that vanish on no root of Z.
pub fn coadjoint(shape: &Shape, roots: &[RootId]) -> Module {
    let columns: Vec<RootId> = shape.generators().iter().collect();
    let mut order = columns.clone();
    order.sort_by_key(|&x| Reverse((shape.z.contains(x), x)));
    let mut places = vec![0; shape.size];
    order.iter().enumerate().for_each(|(place, x)| places[x.index()] = place);
    let links = shape.brackets().flat_map(|sum| {
        let [a, b, to] = sum.places();
        [(a, b, -sum.constant), (b, a, sum.constant)].map(|(mover, x, constant)| {
            (places[to.index()], places[x.index()], Link { column: mover.0, constant })
        })
    });
    let (torus, weights) = shape.torus();
    let weights = Weights {
        torus,
        coordinates: order.iter().map(|x| weights[x.index()].clone()).collect(),
        heights: shape.heights(),
    };
    let coordinates = order.iter().map(|&x| roots.get(x.index()).copied().unwrap_or(x)).collect();
    Module::new(coordinates, columns, weights, links).with_nonzero(shape.z.len())
}

/// The primes of the assumptions are those for which the degrees are not proved.
pub fn by_orbits(stepper: &Stepper, shape: &Shape, roots: &[RootId]) -> Result<Tally, Stuck> {
    let (mut tally, class, watch) = (Tally::default(), shape.class(), stepper.solver.watch());
    watch.record_up_to(class, &mut tally.assumptions.primes)?;
    if watch.only().is_some() && !tally.assumptions.primes.is_empty() {
        return Err(Stuck::because(format!(
            "the orbit method needs p to exceed the core's nilpotency class, {class}"
        )));
    }
    let module = coadjoint(shape, roots);
    let orbits =
        Search::new(&module, stepper.rules, stepper.solver, stepper.listing).whole(!roots.is_empty());
    if let Some(stuck) = orbits.fatal().or(orbits.unresolved.iter().find_map(|found| found.stuck.as_ref())) {
        return Err(stuck.clone());
    }
    tally.assumptions.extend_rules(&orbits.assumptions);
    tally.assumptions.primes.extend(&orbits.excluded());
    let degree = |stabiliser| Degree::of_q((shape.size - stabiliser) / 2);
    tally.degrees =
        orbits.counts.iter().map(|(stabiliser, count)| (degree(stabiliser.q), count.clone())).collect();
    tally.families.extend(orbits.families.into_iter().map(|found| Family {
        members: Members::Orbits(found.representative),
        count: found.count.unwrap_or_default(),
        degree: degree(found.centraliser),
        validity: found.validity,
        path: found.path,
    }));
    Ok(tally)
}
