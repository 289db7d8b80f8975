//! A step of theory quattern against the character degrees of the finite groups.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Quattern, Stage, Tables};
use crate::finite::{FiniteField, Group, Spectrum, degrees};
use crate::groups::{RootId, RootSet, RootSystem, set_of};

use crate::theories::parameters::{Mismatch, Verdict};

/// Why a state is not made of a subquotient of another with a central Z, if it is not.
pub fn defect<const W: usize>(tables: &Tables<W>, within: RootSet<W>, state: &Quattern<W>) -> Option<String> {
    let subgroup = within - state.arms;
    let relations = within.iter().flat_map(|c| tables.sources(c).iter().map(move |source| (source.pair, c)));
    let mut relations = relations.filter(|(pair, _)| pair.iter().all(|&root| subgroup.contains(root)));
    relations.find_map(|([a, b], c)| {
        let meets = |set: RootSet<W>| set.contains(a) || set.contains(b);
        let fault = match state.s.contains(c) {
            false if state.arms.contains(c) => "no subgroup is left without the arms",
            true if meets(state.kernel) => "the kernel is not normal",
            true if meets(state.z) => "Z is not central",
            _ => return None,
        };
        let [a, b, c] = [a, b, c].map(RootId::number);
        Some(format!("{fault}, as the commutator of the roots {a} and {b} has root {c}"))
    })
}

/// The characters of the states of one system over one field, as far as they are few.
pub struct Direct<'a, const W: usize> {
    system: &'a RootSystem,
    tables: &'a Tables<'a, W>,
    pub field: FiniteField,
    limit: u64,
    known: RefCell<FxHashMap<[RootSet<W>; 2], Option<Spectrum>>>,
}

impl<'a, const W: usize> Direct<'a, W> {
    pub fn new(system: &'a RootSystem, tables: &'a Tables<'a, W>, field: FiniteField, limit: u64) -> Self {
        Direct { system, tables, field, limit, known: RefCell::default() }
    }

    fn group(&self, state: &Quattern<W>) -> Group {
        Group::new(self.system, state.s.iter().collect(), self.field.clone())
    }

    /// Irr(X_S)_Z, where S is a quattern and Z is central.
    pub fn characters(&self, state: &Quattern<W>) -> Option<Spectrum> {
        let compute = || {
            degrees(&self.group(state), &state.z.iter().collect::<Vec<_>>(), self.limit, Default::default())
        };
        self.known.borrow_mut().entry([state.s, state.z]).or_insert_with(compute).clone()
    }

    /// What a branch claims. Even after a step that is not defined, its relations may be those of a group.
    fn claimed(
        &self,
        parent: &Quattern<W>,
        (child, is_abelian): &Stage<W>,
        is_defined: bool,
    ) -> Option<Spectrum> {
        let own = if *is_abelian {
            let (q, free) = (u64::from(self.field.order()), (child.s - child.z).len());
            Spectrum::of(
                0,
                (q - 1).checked_pow(child.z.len() as u32)?.checked_mul(q.checked_pow(free as u32)?)?,
            )
        } else if is_defined
            || defect(self.tables, child.s, child).is_none() && self.group(child).is_associative()
        {
            self.characters(child)?
        } else {
            return None;
        };
        // A larger number is wrong anyway, and this keeps the sum within a word.
        Some(own.shifted((child.arms - parent.arms).len() * self.field.degree))
            .filter(|own| own.total() < 1 << 48)
    }

    pub fn compare<'s>(
        &self,
        parent: &Quattern<W>,
        children: impl Iterator<Item = &'s Stage<W>> + Clone,
    ) -> Verdict {
        // What is left of a state that is no group says nothing of the rule that meets it.
        if defect(self.tables, self.tables.all, parent).is_some() {
            return Verdict::Unknown;
        }
        let fault = children.clone().find_map(|(child, is_abelian)| {
            let derived = || {
                child.s.iter().find(|&c| {
                    self.tables
                        .sources(c)
                        .iter()
                        .any(|source| source.pair.iter().all(|&a| child.s.contains(a)))
                })
            };
            let commutator = is_abelian.then(derived).flatten();
            let fault = commutator.map(|c| {
                format!(
                    "S = {} is not abelian, as root {} is in a commutator",
                    set_of(child.s.numbers()),
                    c.number()
                )
            });
            defect(self.tables, parent.s, child).or(fault)
        });
        let Some(direct) = self.characters(parent) else { return Verdict::Unknown };
        let claimed = children.map(|child| self.claimed(parent, child, fault.is_none()));
        let claimed = claimed.into_iter().try_fold(Spectrum::default(), |sum, part| Some(sum.plus(&part?)));
        if claimed.is_none() && fault.is_none() {
            return Verdict::Unknown;
        }
        self.verdict(&direct, claimed.as_ref(), fault)
    }

    pub fn verdict(&self, direct: &Spectrum, claimed: Option<&Spectrum>, fault: Option<String>) -> Verdict {
        let by_degree = |spectrum: &Spectrum| {
            let degree = |&k: &usize| num_bigint::BigUint::from(self.field.p).pow(k as u32);
            let parts: Vec<_> =
                spectrum.0.iter().map(|(k, number)| format!("{number} of degree {}", degree(k))).collect();
            if parts.is_empty() { "none".to_owned() } else { parts.join(" and ") }
        };
        let differing = claimed.filter(|claimed| *claimed != direct);
        let degrees = differing.map(|claimed| {
            format!("there are {}, and the rule gives {}", by_degree(direct), by_degree(claimed))
        });
        let details: Vec<String> = degrees.into_iter().chain(fault).collect();
        if details.is_empty() {
            return Verdict::Agrees;
        }
        Verdict::Differs(Mismatch {
            q: self.field.order(),
            counted: "characters".to_owned(),
            direct: direct.total().to_string(),
            by_rule: claimed.map(|claimed| claimed.total().to_string()),
            detail: details.join("; "),
        })
    }
}
