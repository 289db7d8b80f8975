//! Conjugacy classes, lifted through one central root subgroup at a time.

use rayon::prelude::*;

use super::group::{Element, Group};
use super::spectrum::{Allowance, Spectrum};
use crate::search::Share;

pub struct Class {
    pub representative: Element,
    pub size: u64,
}

/// A generator c of a centraliser, and `[g, c]`.
type WithCommutator = (Element, Element);

/// A class of the quotient by the roots from `place` on.
struct QuotientClass {
    representative: Element,
    /// They go down a series with factors of order p.
    centraliser: Vec<WithCommutator>,
    place: usize,
}

/// The classes, that of 1 first, of a group whose order fits a word. `None` if there are more than `limit`.
pub fn classes(group: &Group, limit: usize) -> Option<Vec<Class>> {
    let (mut classes, mut open) = (Vec::new(), vec![QuotientClass::trivial(group)]);
    while let Some(lift) = open.pop().filter(|_| classes.len() <= limit) {
        if lift.place < group.roots.len() {
            let (quotient, values) = lift.centralise(group);
            open.extend(values.into_iter().rev().map(|t| quotient.with(group, t)));
        } else {
            let size = group.order() / u64::from(group.field.p).pow(lift.centraliser.len() as u32);
            classes.push(Class { representative: lift.representative, size });
        }
    }
    (classes.len() <= limit).then_some(classes)
}

/// The numbers of classes by the order of the centraliser.
/// `None` if there are more than `limit`, or if the job is cancelled.
pub fn centralisers(group: &Group, limit: u64, share: Share) -> Option<Spectrum> {
    QuotientClass::trivial(group).count(group, &Allowance::new(limit, &share), share)
}

impl QuotientClass {
    fn trivial(group: &Group) -> QuotientClass {
        let centraliser = group.chief_generators().map(|c| (c, group.identity())).collect();
        QuotientClass { representative: group.identity(), centraliser, place: 0 }
    }

    fn count(self, group: &Group, allowance: &Allowance, share: Share) -> Option<Spectrum> {
        if group.roots.is_empty() {
            return allowance.spend(0, 1);
        }
        let (quotient, values) = self.centralise(group);
        if quotient.place + 1 == group.roots.len() {
            return allowance.spend(quotient.centraliser.len(), values.len() as u64);
        }
        let shares = share.divide(values.len());
        let lifts = values.into_par_iter().map(|t| quotient.with(group, t).count(group, allowance, shares()));
        lifts.try_reduce(Spectrum::default, |sum, part| Some(sum.plus(&part)))
    }

    /// c ↦ [g, c] is a homomorphism to the next root subgroup. This passes to its kernel, and gives
    /// one value from each coset of its image.
    fn centralise(self, group: &Group) -> (QuotientClass, Vec<u16>) {
        let (field, g) = (&group.field, &self.representative);
        let mut pivots: Vec<Option<(Element, u16)>> = vec![None; field.degree];
        let mut kernel = Vec::with_capacity(self.centraliser.len());
        for (mut c, mut commutator) in self.centraliser.into_iter().rev() {
            loop {
                let Some((k, digit)) = field.lowest_digit(commutator[self.place]) else {
                    break kernel.push((c, commutator));
                };
                let Some((pivot, unit)) = &pivots[k] else { break pivots[k] = Some((c, digit)) };
                c = group.mul(&c, &group.pow(pivot, field.div(field.neg(digit), *unit).unwrap_or(0)));
                commutator = group.commutator(g, &c);
            }
        }
        kernel.reverse();
        let moved = || field.basis().zip(&pivots).filter(|(_, pivot)| pivot.is_some());
        let values = (0..field.order()).filter(|t| moved().all(|(unit, _)| t / unit % field.p == 0));
        (QuotientClass { centraliser: kernel, ..self }, values.collect())
    }

    /// The class above this one whose next coordinate is t.
    fn with(&self, group: &Group, t: u16) -> QuotientClass {
        let (mut representative, mut centraliser) = (self.representative.clone(), self.centraliser.clone());
        if t != 0 {
            representative[self.place] = t;
            for (c, commutator) in &mut centraliser {
                // Otherwise the new letter commutes with c, and with [g, c], which it leaves as it is.
                if group.moves(c, self.place) || group.moves(commutator, self.place) {
                    *commutator = group.commutator(&representative, c);
                }
            }
        }
        QuotientClass { representative, centraliser, place: self.place + 1 }
    }
}
