//! The cases in the labels of counts, as in `total if q = 1, 4 mod 5`. Two results need not have the same ones.

use num_integer::Integer;

use crate::report::list_of;

/// A label, and what stands after it.
pub type Line = (String, String);

const IF: &str = " if q = ";
/// Two cases that share none of so many powers of p are taken to be disjoint.
const MAX_POWERS: usize = 1 << 20;

/// What follows the label of a count that holds for some residues of q.
pub fn label(residues: &[u64], modulus: u64) -> String {
    format!("{IF}{} mod {modulus}", list_of(residues))
}

/// The counts for some residues of q, with their bare labels. The modulus is 1 for all q.
struct Case {
    residues: Vec<u64>,
    modulus: u64,
    lines: Vec<Line>,
}

/// A bare label, its residues and their modulus.
fn split(label: &str) -> Option<(&str, Vec<u64>, u64)> {
    let (bare, case) = label.split_once(IF)?;
    let (residues, modulus) = case.split_once(" mod ")?;
    let residues = residues.split(", ").map(|residue| residue.parse().ok()).collect::<Option<_>>()?;
    Some((bare, residues, modulus.parse().ok().filter(|&modulus| modulus > 0)?))
}

fn cases(lines: &[Line]) -> Vec<Case> {
    let mut cases = Vec::<Case>::new();
    for (label, count) in lines {
        let (bare, residues, modulus) = split(label).unwrap_or((label, vec![0], 1));
        let line = (bare.to_owned(), count.clone());
        match cases.last_mut().filter(|last| (&last.residues, last.modulus) == (&residues, modulus)) {
            Some(last) => last.lines.push(line),
            None => cases.push(Case { residues, modulus, lines: vec![line] }),
        }
    }
    cases
}

impl Case {
    /// Whether some q is in both, which is a power of p if that is given.
    fn meets(&self, other: &Case, p: Option<u64>) -> bool {
        let common = self.modulus.gcd(&other.modulus);
        let Some(p) = p.map(u128::from) else {
            return self.residues.iter().any(|a| other.residues.iter().any(|b| a % common == b % common));
        };
        let moduli = [self, other].map(|case| u128::from(case.modulus));
        let first = moduli.map(|modulus| p % modulus);
        let next = |q: &[u128; 2]| Some([0, 1].map(|i| q[i] * first[i] % moduli[i])).filter(|q| *q != first);
        let has = |case: &Case, q: u128| case.residues.iter().any(|&residue| u128::from(residue) == q);
        std::iter::successors(Some(first), next).take(MAX_POWERS).any(|[a, b]| has(self, a) && has(other, b))
    }

    fn label(&self) -> String {
        if self.modulus == 1 { String::new() } else { label(&self.residues, self.modulus) }
    }
}

/// Both lists of counts, cut into the cases that they have in common.
pub fn aligned(counts: [&[Line]; 2], p: Option<u64>) -> [Vec<Line>; 2] {
    let [before, after] = counts.map(cases);
    let labels = |cases: &[Case]| Vec::from_iter(cases.iter().map(Case::label));
    if before.is_empty() || after.is_empty() || labels(&before) == labels(&after) {
        return counts.map(<[Line]>::to_vec);
    }
    let mut aligned = [Vec::new(), Vec::new()];
    for old in &before {
        for new in after.iter().filter(|new| old.meets(new, p)) {
            let both = match [old.label(), new.label()] {
                [old, new] if old == new || new.is_empty() => old,
                [old, new] if old.is_empty() => new,
                [old, new] => old + &new.replacen(" if", " and", 1),
            };
            for (lines, case) in aligned.iter_mut().zip([old, new]) {
                lines.extend(case.lines.iter().map(|(bare, count)| (format!("{bare}{both}"), count.clone())));
            }
        }
    }
    aligned
}

#[cfg(test)]
mod tests {
    use super::*;

    fn totals(cases: &[(&[u64], u64, &str)]) -> Vec<Line> {
        let line = |&(residues, modulus, count): &(&[u64], u64, &str)| {
            (format!("total{}", label(residues, modulus)), count.to_owned())
        };
        cases.iter().map(line).collect()
    }

    #[test]
    fn counts_are_compared_for_the_same_fields() {
        let by_three = totals(&[(&[1], 3, "3"), (&[2], 3, "1")]);
        let [cut, whole] = aligned([&by_three, &[("total".to_owned(), "1".to_owned())]], None);
        assert_eq!((cut, whole), (by_three.clone(), totals(&[(&[1], 3, "1"), (&[2], 3, "1")])));

        // A power of 2 is 1 modulo 3 just if it is a square modulo 5.
        let by_five = totals(&[(&[1, 4], 5, "3"), (&[2, 3], 5, "1")]);
        let [before, after] = aligned([&by_three, &by_five], Some(2));
        assert!(before == after && before[1].0 == "total if q = 2 mod 3 and q = 2, 3 mod 5");
        let [before, after] = aligned([&by_three, &by_five], None);
        assert!(before != after && before.len() == 4);
    }
}
