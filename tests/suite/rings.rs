//! The groups of Lie rings, against closed formulas, the direct counter and each other.

use fastrand::Rng;
use num_bigint::BigInt;
use quattern::{Characters, Classes, Count, Field, Format, Report, RootSystem, RuleSet};
use serde_json::{Value, json as value};

use crate::common::{json, parts, parts_at_q, power_of_q, run_line, subsets, with_floor};

fn ring(text: &str) -> RootSystem {
    RootSystem::from_text("ring", text).unwrap_or_else(|error| panic!("{error}"))
}

/// Its classes and its characters, which must be complete.
fn reports(system: &RootSystem, field: &Field) -> [Report; 2] {
    let rules = RuleSet::standard();
    let classes = Classes::new(system, &rules).field(field.clone()).threads(1).run();
    let characters = Characters::new(system, &rules).field(field.clone()).threads(1).run();
    [classes, characters]
        .map(|report| Some(report.unwrap()).filter(Report::is_complete).expect("it is complete"))
}

fn value(count: &Count, q: &BigInt) -> BigInt {
    count
        .coefficients()
        .iter()
        .rev()
        .fold(BigInt::ZERO, |sum, c| sum * (q - 1) + c.parse::<BigInt>().unwrap())
}

/// The number of alternating n × n matrices of rank 2i over F_q.
fn alternating(n: u32, i: u32, q: &BigInt) -> BigInt {
    let top: BigInt = (0..2 * i).map(|k| q.pow(n - k) - 1).product();
    let bottom: BigInt = (1..=i).map(|k| q.pow(2 * k) - 1).product();
    q.pow(i * i - i) * top / bottom
}

/// The polynomials have degrees below 40, so as many values determine them.
#[test]
fn the_free_ring_of_class_2_counts_alternating_matrices() {
    for n in 1..=8 {
        let report =
            Characters::new(&ring(&format!("free {n} class 2")), &RuleSet::standard()).run().unwrap();
        assert!(report.is_complete() && report.excluded_primes().is_empty());
        for q in (2..42).map(BigInt::from) {
            let found: Vec<_> =
                report.parts().iter().map(|part| (part.q_exponent(), value(part.count(), &q))).collect();
            let expected = (0..=n / 2).map(|i| (i as usize, q.pow(n - 2 * i) * alternating(n, i, &q)));
            assert_eq!(found, expected.collect::<Vec<_>>(), "{n} generators, q = {q}");
        }
    }
}

#[test]
fn a_free_ring_has_the_dimension_of_witts_formula() {
    for (generators, class, dimension) in
        [(1, 9, 1), (2, 5, 14), (2, 8, 71), (3, 3, 14), (3, 5, 80), (4, 4, 90)]
    {
        assert_eq!(ring(&format!("free {generators} class {class}")).root_count(), dimension);
    }
}

#[test]
fn the_examples_have_their_known_characters() {
    assert_eq!(parts(&json("characters heisenberg.roots")), [(0, power_of_q(4)), (2, vec![0, 1])]);
    // An abelian subgroup has index q, so the other degrees are q, and the squares add up to q⁶.
    assert_eq!(parts(&json("characters filiform.roots")), [(0, power_of_q(2)), (1, vec![0, 4, 6, 4, 1])]);
    for file in ["heisenberg", "filiform", "free", "paw"] {
        assert_eq!(
            json(&format!("classes {file}.roots"))["total"],
            json(&format!("characters {file}.roots"))["total"]
        );
    }
}

/// A functional on the centre has rank 4 where the Pfaffian vanishes, and otherwise 6.
#[test]
fn the_elliptic_ring_counts_the_points_of_its_curve() {
    assert_eq!(run_line("characters elliptic.roots").status, 3);
    for p in [3u64, 5, 7, 11, 13, 17] {
        let affine = (0..p * p).filter(|n| ((n / p).pow(2) + n % p) % p == (n % p).pow(3) % p).count();
        let singular = (p - 1) * (affine as u64 + 1);
        let characters = json(&format!("characters elliptic.roots --q {p}"));
        assert_eq!(
            parts_at_q(&characters),
            [[0, p.pow(6)], [2, p * p * singular], [3, p.pow(3) - 1 - singular]]
        );
        assert_eq!(
            json(&format!("classes elliptic.roots --q {p}"))["at_q"]["total"],
            characters["at_q"]["total"]
        );
    }
}

#[test]
fn a_factor_may_need_the_direct_counter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("product.roots");
    let elliptic = include_str!("../../roots/elliptic.roots");
    std::fs::write(&path, elliptic.replace("algebra 9", "algebra 12 [e10, e11] = e12")).unwrap();
    for job in ["classes", "characters"] {
        let total = |group: &str| -> u64 {
            json(&format!("{job} {group} --q 5"))["at_q"]["total"].as_str().unwrap().parse().unwrap()
        };
        assert_eq!(total(path.to_str().unwrap()), total("elliptic.roots") * total("A2"));
        assert_eq!(run_line(&format!("{job} {}", path.display())).status, 3);
    }
}

#[test]
fn each_graph_on_four_vertices_has_as_many_classes_as_characters() {
    let edges = ["1-2", "1-3", "1-4", "2-3", "2-4", "3-4"];
    for chosen in subsets(edges.len()) {
        let text = chosen.iter().fold("graph 1, 2, 3, 4".to_owned(), |text, &edge| text + ", " + edges[edge]);
        let [classes, characters] = reports(&ring(&text), &Field::default());
        assert_eq!(classes.total(), characters.total(), "{text}");
        assert!(classes.excluded_primes().is_empty() && characters.excluded_primes().is_empty(), "{text}");
    }
}

/// The brackets of each pair of basis vectors.
#[derive(Clone)]
struct Table(Vec<Vec<Vec<i64>>>);

impl Table {
    /// Either of class 2, or an abelian ideal on which two vectors act by a triangular matrix and by its square.
    fn random(rng: &mut Rng) -> Table {
        let n = rng.usize(4..8);
        let mut table = Table(vec![vec![vec![0; n]; n]; n]);
        let (generators, is_of_class_2) = (rng.usize(2..n), rng.bool());
        let mut vector = |from: usize| -> Vec<i64> {
            (0..n).map(|c| if c < from { 0 } else { [0, 0, 0, 1, 1, -1, 2, 7][rng.usize(..8)] }).collect()
        };
        if is_of_class_2 {
            (0..generators).for_each(|b| (0..b).for_each(|a| table.set(a, b, vector(generators))));
            return table;
        }
        (1..n).for_each(|b| table.set(0, b, vector(b + 1)));
        for b in 2..n {
            let twice = (0..n).map(|c| (0..n).map(|k| table.0[0][b][k] * table.0[0][k][c]).sum()).collect();
            table.set(1, b, twice);
        }
        table
    }

    fn set(&mut self, a: usize, b: usize, value: Vec<i64>) {
        self.0[b][a] = value.iter().map(|c| -c).collect();
        self.0[a][b] = value;
    }

    /// The same ring, on the basis with e_i + e_j in place of e_i.
    fn sheared(mut self, i: usize, j: usize) -> Table {
        for b in (0..self.0.len()).filter(|&b| b != i) {
            self.set(i, b, self.0[i][b].iter().zip(&self.0[j][b]).map(|(x, y)| x + y).collect());
        }
        self.0.iter_mut().flatten().for_each(|value| value[j] -= value[i]);
        self
    }

    /// Its file, in which the basis vectors have these numbers.
    fn text(&self, names: &[usize]) -> String {
        let mut text = format!("algebra {}", names.len());
        for (a, b) in (0..names.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let terms: Vec<String> =
                self.0[a][b].iter().zip(names).map(|(c, k)| format!("{c}*e{k}")).collect();
            text += &format!("\n[e{}, e{}] = {}", names[a], names[b], terms.join(" + "));
        }
        text
    }
}

/// The rules get the ring on a scrambled basis, and the direct counter on its own. Some constants vanish at 7.
#[test]
fn random_rings_agree_with_the_direct_counter() {
    let rules = RuleSet::standard();
    with_floor(70, 100, 0..u64::MAX, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let table = Table::random(rng);
        let mut names: Vec<usize> = (1..=table.0.len()).collect();
        let plain = ring(&table.text(&names));
        let n = names.len();
        let shears = (0..rng.usize(..4)).map(|_| (rng.usize(..n), rng.usize(1..n)));
        let table = shears.fold(table, |table, (i, step)| table.sheared(i, (i + step) % n));
        rng.shuffle(&mut names);
        let text = table.text(&names);

        let field = Field::of_order(["7", "11", "49"][rng.usize(..3)]).unwrap();
        let [classes, characters] = reports(&ring(&text), &field);
        let direct = [
            Classes::new(&plain, &rules).field(field.clone()).direct(true).threads(1).run(),
            Characters::new(&plain, &rules).field(field).direct(true).threads(1).run(),
        ];
        assert_eq!(
            [&classes, &characters].map(Report::parts_at_q),
            direct.map(|own| own.unwrap().parts_at_q()),
            "{text}"
        );
        assert_eq!(classes.total(), characters.total(), "{text}");
        characters.parts().len() > 1
    });
}

#[test]
fn a_prime_that_changes_the_ring_is_excluded() {
    let scaled = ring("algebra 3 [e1, e2] = 15*e3");
    for report in reports(&scaled, &Field::default()) {
        assert_eq!(report.excluded_primes(), [3, 5]);
    }
    for report in reports(&scaled, &Field::of_order("5").unwrap()) {
        assert_eq!(report.total_at_q(), Some("125"));
    }
}

#[test]
fn a_ring_of_higher_class_has_no_group_at_small_primes() {
    for job in ["classes", "characters"] {
        assert_eq!(json(&format!("{job} filiform.roots"))["excluded_primes"], value!([2, 3, 5]));
    }
    for job in ["classes", "characters", "verify", "roots --format gap", "explain classes"] {
        let line = format!("{job} filiform.roots --q 25");
        crate::common::assert_refused(&line.split(' ').collect::<Vec<_>>(), "has no group at p = 5");
    }
}

#[test]
fn the_result_gives_a_basis_that_had_to_be_changed() {
    let basis = |text: &str| {
        let mut written = Vec::new();
        Classes::new(&ring(text), &RuleSet::standard()).write(Format::Json, &mut written).unwrap();
        serde_json::from_slice::<Value>(&written).unwrap()["group"]["basis"].take()
    };
    assert_eq!(basis("algebra 3 [e1, e2] = e3"), value!(["e1", "e2", "e3"]));
    assert_eq!(basis("algebra 3 [e3, e2] = e1"), value!(["e2", "e3", "e1"]));
    assert_eq!(basis("algebra 3 [e1, e2] = e2 - e3 [e1, e3] = e2 - e3")[2], "e2 - e3");
}

#[test]
fn the_dimension_has_a_limit() {
    assert_eq!(ring("algebra 512").root_count(), 512);
    let path = (1..300).map(|vertex| vertex.to_string()).collect::<Vec<_>>().join("-");
    for text in
        ["algebra 513", "algebra 4000000000", "free 32 class 2", "free 9 class 999", &format!("graph {path}")]
    {
        let error = RootSystem::from_text("large", text).unwrap_err().to_string();
        assert!(error.contains("the dimension is limited to 512"), "{error}");
    }
}

/// Both have more columns than one word of a set holds, and the second is abelian at 2.
#[test]
fn large_rings_are_counted() {
    let heisenberg = |n: usize, constant: usize| {
        let brackets = (1..=n).map(|i| format!("[e{i}, e{}] = {constant}*e{}\n", n + i, 2 * n + 1));
        ring(&format!("algebra {}\n{}", 2 * n + 1, brackets.collect::<String>()))
    };
    let three = BigInt::from(3);
    for report in reports(&heisenberg(130, 1), &Field::default()) {
        assert_eq!(value(report.total().unwrap(), &three), three.pow(260) + 2);
    }
    let classes = Classes::new(&heisenberg(70, 2), &RuleSet::standard()).run().unwrap();
    assert_eq!(
        (value(classes.total().unwrap(), &three), classes.excluded_primes()),
        (three.pow(140) + 2, &[2][..])
    );
}

/// Its form has rank 6, but rank 4 modulo 5, where `lower_form` applies once `arm_and_leg` is off.
#[test]
fn euclids_algorithm_is_refused_where_only_the_brackets_are_kept() {
    let pairs = (1..=6).flat_map(|j| (1..j).map(move |i| (i, j)));
    let brackets = pairs.map(|(i, j)| format!("[e{i}, e{j}] = {}*e7\n", if i == 5 { 5 } else { 1 }));
    let system = ring(&format!("algebra 7\n{}", String::from_iter(brackets)));
    let at_5 = |rules: RuleSet| Characters::new(&system, &rules).field(Field::of_order("5").unwrap());
    let without = |names: &[&str]| {
        names.iter().fold(RuleSet::builder().greedy(true), |rules, name| rules.without(name)).build().unwrap()
    };
    for names in [&[][..], &["arm_and_leg"]] {
        assert_eq!(
            at_5(without(names)).run().unwrap().parts_at_q(),
            [(0, "15625".into()), (2, "100".into())]
        );
    }
    let stuck = at_5(without(&["arm_and_leg", "ring_orbit_method"])).symbolic(true).run().unwrap();
    assert!(
        stuck.unresolved()[0].reason().contains("only the brackets"),
        "{}",
        stuck.unresolved()[0].reason()
    );
}
