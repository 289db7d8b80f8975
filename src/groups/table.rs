//! Checking a commutator table that a file supplies.

use super::chevalley::{Constants, Factor};
use super::consistency::{CommutatorTable, Convention};
use super::{PositiveRoots, RootId};
use crate::syntax::roots::{Relation, RootNumber};
use crate::syntax::{Diagnostic, Diagnostics, Span};

/// No root system has a root ia + jb with i or j above this.
const MAX_MULTIPLE: u32 = 3;

pub fn root_numbered(roots: &PositiveRoots, number: RootNumber) -> Result<RootId, Diagnostic> {
    roots.numbered(number.value as usize).ok_or_else(|| {
        Diagnostic::new(number.span, format!("there is no root {}", number.value))
            .help(format!("the roots are numbered 1 to {}", roots.len()))
    })
}

/// The structure constants of a table, if it is the table of some Chevalley basis.
///
/// A consistent table that respects the weights is determined by its bilinear factors, and those
/// belong to a Chevalley basis exactly when they have its magnitudes.
pub fn constants(
    roots: &PositiveRoots,
    relations: &[(&Relation, Span)],
    faults: &mut Diagnostics,
) -> Option<(Constants, Convention)> {
    let mut presentation = CommutatorTable::default();
    let mut places = Vec::new();
    for &(relation, span) in relations {
        let [a, b] = relation.roots.map(|number| faults.keep(root_numbered(roots, number)));
        let Some((a, b)) = a.zip(b) else { continue };
        let factors = factors(roots, [a, b], relation, faults);
        if !presentation.insert(a, b, factors) {
            faults.push(Diagnostic::new(span, "this pair of roots already has a relation"));
        }
        places.push(([a.min(b), a.max(b)], span));
    }
    if !faults.is_empty() {
        return None;
    }
    let head = relations.first()?.1;
    let place = |pair| places.iter().find(|place| place.0 == pair).map(|place| place.1);
    let verdict = presentation.convention(roots);
    match verdict {
        Ok((_, None)) => {}
        Ok((convention, Some(([a, b, c], root)))) => {
            let reading = match convention {
                Convention::InversesFirst => "",
                Convention::InversesLast => "with [x, y] = xyx⁻¹y⁻¹, which fits the table better, ",
            };
            let span = [[a, b], [a, c], [b, c]].into_iter().find_map(place).unwrap_or(head);
            let [a, b, c, root] = [a, b, c, root].map(RootId::number);
            let message = format!("the table is inconsistent on the triple of roots {a}, {b}, {c}");
            faults.push(Diagnostic::new(span, message).help(format!(
                "{reading}(x{c} x{b}) x{a} and x{c} (x{b} x{a}) collect to different values in x{root}: \
                 check the relations that lead from these three roots to root {root}"
            )));
        }
        Err(limit) => faults.push(Diagnostic::new(head, format!("cannot check the table: {limit}"))),
    }
    for c in roots.ids() {
        for (a, b) in roots.decompositions(c) {
            let size = Constants::magnitude(roots, a, b);
            if presentation.constant(a, b).abs() != size {
                let span = place([a, b]).unwrap_or(head);
                let [a, b, c] = [a, b, c].map(RootId::number);
                let message = format!(
                    "roots {a} and {b} add to root {c}, so [x{a}(s), x{b}(r)] needs the factor x{c}(±{}rs)",
                    if size == 1 { String::new() } else { size.to_string() }
                );
                faults.push(Diagnostic::new(span, message));
            }
        }
    }
    let (convention, _) = verdict.ok().filter(|_| faults.is_empty())?;
    Some((Constants::tabulate(roots, |_, a, b| presentation.constant(a, b)), convention))
}

fn factors(
    roots: &PositiveRoots,
    [a, b]: [RootId; 2],
    relation: &Relation,
    faults: &mut Diagnostics,
) -> Vec<Factor> {
    let mut factors: Vec<Factor> = Vec::new();
    for written in &relation.factors {
        let Some(root) = faults.keep(root_numbered(roots, written.root)) else { continue };
        let [i, j] = written.exponents;
        let in_range = written.exponents.iter().all(|k| (1..=MAX_MULTIPLE).contains(k));
        let weight = roots.combination([(i.into(), a), (j.into(), b)]).filter(|_| in_range);
        if weight != Some(root) {
            let [a, b, root] = [a, b, root].map(RootId::number);
            let [i, j] = [i, j].map(|k| if k == 1 { String::new() } else { k.to_string() });
            let message = format!(
                "the triple {a}, {b}, {root} does not fit: this argument needs α{root} = {i}α{a} + {j}α{b}"
            );
            let fault = Diagnostic::new(written.span, message);
            faults.push(match weight {
                Some(right) => fault.help(format!("did you mean `x{}`?", right.number())),
                None => fault,
            });
        } else if factors.iter().any(|factor| factor.root == root) {
            faults.push(Diagnostic::new(written.span, "this root already has a factor here"));
        } else {
            factors.push(Factor { root, coefficient: written.coefficient, exponents: [i, j] });
        }
    }
    factors
}
