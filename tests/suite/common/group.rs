//! U(p) or U(p²) itself, multiplied by collection. It shares only the printed commutator table with the engine.

use std::collections::{BTreeMap, HashSet};

use super::field::Fq;
use super::{json, numbers, vectors};

/// `x_root(coefficient s^a r^b)`
type Factor = (usize, i64, [u32; 2]);

/// Roots are numbered from 0 here. An element is its coordinates in ascending order of roots.
pub struct Group {
    pub field: Fq,
    pub dimension: usize,
    /// `[x_a(s), x_b(r)]` for a < b.
    relations: BTreeMap<(usize, usize), Vec<Factor>>,
}

impl Group {
    pub fn new(system: &str, q: i64) -> Group {
        let table = json(&format!("roots {system} --commutators"));
        let relations = table["commutators"].as_array().unwrap().iter().map(|relation| {
            let factors = relation["factors"].as_array().unwrap().iter().map(|factor| {
                let [root, coefficient, s, r] =
                    ["root", "coefficient", "s", "r"].map(|key| factor[key].as_i64().unwrap());
                (root as usize - 1, coefficient, [s as u32, r as u32])
            });
            let pair = numbers(&relation["roots"]);
            ((pair[0] - 1, pair[1] - 1), factors.collect())
        });
        Group {
            field: Fq::new(q),
            dimension: table["roots"].as_array().unwrap().len(),
            relations: relations.collect(),
        }
    }

    /// The root c and the constant N with `[e_a, e_b] = N e_c`.
    pub fn bracket(&self, a: usize, b: usize) -> Option<(usize, i64)> {
        let &(root, constant, _) =
            self.relations.get(&(a.min(b), a.max(b)))?.iter().find(|f| f.2 == [1, 1])?;
        Some((root, if a < b { constant } else { -constant }))
    }

    /// The ideal that some roots generate.
    pub fn ideal(&self, generators: &[usize]) -> Vec<usize> {
        let mut ideal = Vec::new();
        for c in 0..self.dimension {
            let reaches = |&a: &usize| (0..c).any(|b| self.bracket(a, b).is_some_and(|(sum, _)| sum == c));
            if generators.contains(&c) || ideal.iter().any(reaches) {
                ideal.push(c);
            }
        }
        ideal
    }

    /// The subquotient with these roots.
    pub fn quattern(mut self, roots: &[usize]) -> Group {
        self.relations.values_mut().for_each(|factors| factors.retain(|factor| roots.contains(&factor.0)));
        self
    }

    pub fn times(&self, mut element: Vec<i64>, word: &[(usize, i64)]) -> Vec<i64> {
        word.iter().for_each(|&(root, t)| self.multiply(&mut element, root, t));
        element
    }

    pub fn product(&self, word: impl IntoIterator<Item = (usize, i64)>) -> Vec<i64> {
        self.times(vec![0; self.dimension], &word.into_iter().collect::<Vec<_>>())
    }

    fn conjugate(&self, word: impl Iterator<Item = (usize, i64)>, (by, t): (usize, i64)) -> Vec<i64> {
        self.product([(by, self.field.neg(t))].into_iter().chain(word).chain([(by, t)]))
    }

    /// Root elements that generate some root subgroups.
    fn generators(&self, roots: impl Iterator<Item = usize>) -> impl Iterator<Item = (usize, i64)> {
        roots.flat_map(|root| {
            [1, self.field.p].into_iter().filter(|&t| t < self.field.q).map(move |t| (root, t))
        })
    }

    pub fn class(&self, element: Vec<i64>) -> HashSet<Vec<i64>> {
        let (mut class, mut open) = (HashSet::new(), vec![element]);
        while let Some(g) = open.pop() {
            if class.insert(g.clone()) {
                open.extend(
                    self.generators(0..self.dimension)
                        .map(|by| self.conjugate(g.iter().copied().enumerate(), by)),
                );
            }
        }
        class
    }

    /// Multiplies on the right by `x_a(s)`, using `x_b x_a = x_a x_b [x_a, x_b]⁻¹`.
    fn multiply(&self, element: &mut [i64], a: usize, s: i64) {
        let field = self.field;
        if s == 0 {
            return;
        }
        let Some(b) = (a + 1..self.dimension).rfind(|&b| element[b] != 0) else {
            return element[a] = field.add(element[a], s);
        };
        let r = std::mem::take(&mut element[b]);
        self.multiply(element, a, s);
        self.multiply(element, b, r);
        for &(root, coefficient, [i, j]) in self.relations.get(&(a, b)).into_iter().flatten().rev() {
            self.multiply(
                element,
                root,
                field.mul(
                    field.integer(-coefficient),
                    field.mul(field.pow(s, i.into()), field.pow(r, j.into())),
                ),
            );
        }
    }

    /// The orbits of the roots `acting` on the subquotient with some `roots`, as
    /// `[log_p of the stabiliser's order, number]`.
    pub fn orbits(&self, roots: &[usize], acting: &[usize]) -> Vec<[u64; 2]> {
        let index = |element: &[i64]| {
            roots.iter().rev().fold(0, |n, &root| n * self.field.q + element[root]) as usize
        };
        let points: Vec<Vec<i64>> = vectors(roots.len(), self.field.q).collect();
        let (mut seen, mut census) = (vec![false; points.len()], BTreeMap::new());
        for start in 0..points.len() {
            if std::mem::replace(&mut seen[start], true) {
                continue;
            }
            let (mut open, mut size) = (vec![start], 0i64);
            while let Some(point) = open.pop() {
                size += 1;
                for generator in self.generators(acting.iter().copied()) {
                    let conjugate =
                        self.conjugate(roots.iter().copied().zip(points[point].iter().copied()), generator);
                    if !std::mem::replace(&mut seen[index(&conjugate)], true) {
                        open.push(index(&conjugate));
                    }
                }
            }
            *census
                .entry(
                    acting.len() as u64 * u64::from(self.field.q.ilog(self.field.p))
                        - u64::from(size.ilog(self.field.p)),
                )
                .or_insert(0) += 1;
        }
        census.into_iter().map(Into::into).collect()
    }
}
