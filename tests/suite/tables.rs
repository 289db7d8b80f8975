//! The constructed characters are right, and not only their numbers.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde_json::Value;

use crate::common::field::Fq;
use crate::common::group::Group;
use crate::common::{json, numbers, texts, value_at, vectors};

/// The coefficients of 1, ζ, …, ζ^(p-1).
type Cyclotomic = Vec<i64>;

fn cyclotomic(text: &str, p: usize) -> Cyclotomic {
    let mut value = vec![0; p];
    for term in text.replace(" - ", " + -").split(" + ") {
        let (coefficient, exponent) = match term.split_once(&format!("E({p})")) {
            Some((coefficient, power)) => {
                (coefficient.trim_end_matches('*'), power.strip_prefix('^').unwrap_or("1"))
            }
            None => (term, "0"),
        };
        let coefficient = coefficient.parse().unwrap_or(if coefficient == "-" { -1 } else { 1 });
        value[exponent.parse::<usize>().unwrap()] += coefficient;
    }
    value
}

struct Table {
    p: usize,
    order: i64,
    sizes: Vec<i64>,
    rows: Vec<Vec<Cyclotomic>>,
    written: Value,
}

impl Table {
    fn new(arguments: &str) -> Table {
        let mut report = json(&format!("characters {arguments} --table"));
        let (p, table) = (report["p"].as_u64().unwrap() as usize, report["table"].take());
        let list = |value: &Value| value.as_array().unwrap().clone();
        let row = |row: &Value| {
            list(&row["values"]).iter().map(|value| cyclotomic(value.as_str().unwrap(), p)).collect()
        };
        Table {
            p,
            order: table["order"].as_i64().unwrap(),
            sizes: list(&table["classes"]).iter().map(|class| class["size"].as_i64().unwrap()).collect(),
            rows: list(&table["characters"]).iter().map(row).collect(),
            written: table,
        }
    }

    /// The sum of weight · x · conj(y), which must be an integer.
    fn product<'a>(&self, terms: impl Iterator<Item = (i64, &'a Cyclotomic, &'a Cyclotomic)>) -> i64 {
        let mut sum = vec![0; self.p];
        for (weight, x, y) in terms {
            for (j, a) in x.iter().enumerate().filter(|(_, a)| **a != 0) {
                y.iter().enumerate().for_each(|(k, b)| sum[(j + self.p - k) % self.p] += weight * a * b);
            }
        }
        assert!(sum[1..].iter().all(|c| *c == sum[1]));
        sum[0] - sum[1]
    }

    fn of_rows(&self, i: usize, j: usize) -> i64 {
        self.product((0..self.sizes.len()).map(|k| (self.sizes[k], &self.rows[i][k], &self.rows[j][k])))
    }
}

#[test]
fn both_orthogonality_relations() {
    let groups =
        [("B3 --q 3", 163), ("C3 --q 3", 163), ("G2 --q 5", 169), ("D4 --q 2", 103), ("B2 --q 9", 161)];
    for (group, k) in groups {
        let table = Table::new(group);
        assert_eq!([table.rows.len(), table.sizes.len()], [k; 2], "{group}");
        for (i, j) in (0..k).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let diagonal = table.order * i64::from(i == j);
            assert_eq!(table.of_rows(i, j), diagonal, "rows {i} and {j} of {group}");
            let columns = table.product(table.rows.iter().map(|row| (table.sizes[i], &row[i], &row[j])));
            assert_eq!(columns, diagonal, "columns {i} and {j} of {group}");
        }
    }
}

/// They are all inflated from the quotient with the roots below 11, 12 and 13.
#[test]
fn the_characters_of_degree_27_of_f4_over_f3_are_orthonormal() {
    let table = Table::new("F4 --q 3 --antichain 11,12,13");
    assert_eq!((table.order, table.sizes.iter().sum()), (3i64.pow(13), 3i64.pow(13)));
    let small: Vec<usize> = (0..table.rows.len()).filter(|&i| table.rows[i][0] == [27, 0, 0]).collect();
    assert_eq!(small.len(), 9 * 2usize.pow(4) / 2);
    for (&i, &j) in small.iter().flat_map(|i| small.iter().map(move |j| (i, j))).filter(|(i, j)| i <= j) {
        assert_eq!(table.of_rows(i, j), table.order * i64::from(i == j));
    }
}

/// The letters of `x1(2)*x5(a3*t)`, each with the text of its argument.
fn letters(word: &str) -> Vec<(usize, &str)> {
    let letters = word.split('x').skip(1).map(|letter| letter.trim_end_matches('*').split_once('(').unwrap());
    letters.map(|(root, rest)| (root.parse::<usize>().unwrap() - 1, &rest[..rest.len() - 1])).collect()
}

#[test]
fn the_representatives_are_group_elements_with_those_class_sizes() {
    for (system, p) in [("B3", 3), ("G2", 5), ("D4", 2)] {
        let (group, table) = (Group::new(system, p), Table::new(&format!("{system} --q {p}")));
        let mut seen = HashSet::new();
        for (class, size) in table.written["classes"].as_array().unwrap().iter().zip(&table.sizes) {
            let word = letters(class["representative"].as_str().unwrap()).into_iter();
            let conjugates = group.class(group.product(word.map(|(root, t)| (root, t.parse().unwrap()))));
            assert_eq!(conjugates.len() as i64, *size);
            assert!(conjugates.into_iter().all(|g| seen.insert(g)), "{class} is conjugate to an earlier one");
        }
        assert_eq!(seen.len() as i64, table.order);
    }
}

/// Every choice of a family's parameters over F_p that meets its printed conditions.
fn members(family: &Value, field: Fq) -> Vec<BTreeMap<String, i64>> {
    let names: Vec<&str> = family["label"]
        .as_str()
        .unwrap()
        .split(['{', '}', ',', '^', '_'])
        .skip(1)
        .filter(|name| !name.is_empty())
        .collect();
    let choose = |values: Vec<i64>| {
        let mut values: BTreeMap<String, i64> =
            names.iter().map(|name| name.to_string()).zip(values).collect();
        if values.iter().any(|(name, value)| name.starts_with('a') && *value == 0) {
            return None;
        }
        for condition in texts(&family["conditions"]) {
            let holds = match condition.strip_suffix(" t").and_then(|rest| rest.split_once(" = 0 for ")) {
                Some((form, number)) => {
                    let is_root = |t: &i64| {
                        values.insert("t".to_owned(), *t);
                        field.evaluate(form, &values) == 0
                    };
                    (0..field.p).filter(is_root).count().to_string() == number
                }
                None => field.satisfies(condition, &values),
            };
            holds.then_some(())?;
        }
        Some(values)
    };
    vectors(names.len(), field.p).filter_map(choose).collect()
}

/// What is printed must be what was checked: a homomorphism on a subgroup whose index is the degree.
#[test]
fn printed_families_define_linear_characters_of_subgroups() {
    for (system, p, expected) in [("D4", 2, 2), ("B4", 3, 1), ("F4", 3, 12)] {
        let (field, report) = (Fq::new(p), json(&format!("characters {system} --p {p} --families")));
        let families =
            report["families"].as_array().unwrap().iter().filter(|family| !numbers(&family["I"]).is_empty());
        assert_eq!(families.clone().count(), expected, "{system}");
        let mut checked = 0;
        for family in families {
            // Over F_p a radical is all of F_p and its form is 0, so each c takes every value.
            let mut all = members(family, field);
            assert_eq!(all.len() as i64, value_at(&family["count"], p), "{family}");
            let Some(mut values) = all.pop() else { continue };
            values.insert("t".to_owned(), 1);
            let core: Vec<usize> = numbers(&family["S"]).iter().map(|number| number - 1).collect();
            let group = Group::new(system, p).quattern(&core);
            let generators = family["generators"].as_array().unwrap().iter().map(|generator| {
                let word = letters(generator["element"].as_str().unwrap()).into_iter();
                let word: Vec<_> = word.map(|(root, t)| (root, field.evaluate(t, &values))).collect();
                (word, field.evaluate(generator["value"].as_str().unwrap(), &values))
            });
            let generators: Vec<_> = generators.collect();
            let (mut lambda, mut open) = (HashMap::new(), vec![(group.product([]), 0)]);
            while let Some((h, value)) = open.pop() {
                match lambda.insert(h.clone(), value) {
                    Some(known) => assert_eq!(known, value, "{family}"),
                    None => open.extend(
                        generators
                            .iter()
                            .map(|(word, step)| (group.times(h.clone(), word), (value + step) % p)),
                    ),
                }
            }
            let index = family["degree"].as_i64().unwrap() + family["degree_p"].as_i64().unwrap()
                - numbers(&family["A"]).len() as i64;
            assert_eq!(lambda.len() as i64, p.pow(core.len() as u32 - index as u32), "{family}");
            checked += 1;
        }
        assert!(2 * checked >= expected, "{system}");
    }
}
