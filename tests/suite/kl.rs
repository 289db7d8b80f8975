//! Kazhdan-Lusztig polynomials and Lusztig's formula, against published values and a plain computation.

use std::collections::{BTreeMap, HashMap};

use proptest::prelude::*;
use serde_json::{Value, json as value};

use crate::common::{coefficients, json, numbers, run, run_line, texts, with_floor};

/// A Coxeter group by the numbers game in floating point, which is ample for short words.
/// An element is its position, rounded, and 0 stands for ∞.
struct Plain(Vec<Vec<u32>>);

type Laurent = BTreeMap<i32, i64>;

impl Plain {
    fn position(&self, word: &[usize]) -> Vec<f64> {
        word.iter().fold(vec![1.0; self.0.len()], |position, &s| {
            let bond = |t: usize| {
                if self.0[s][t] == 0 {
                    2.0
                } else {
                    2.0 * (std::f64::consts::PI / f64::from(self.0[s][t])).cos()
                }
            };
            (0..position.len()).map(|t| position[t] + bond(t) * position[s]).collect()
        })
    }

    /// The reduced word that is least when read from the right.
    fn normal(&self, word: &[usize]) -> Vec<usize> {
        let (mut word, mut normal) = (word.to_vec(), Vec::new());
        while let Some(s) = self.position(&word).iter().position(|&own| own < 0.0) {
            word.push(s);
            normal.insert(0, s);
        }
        normal
    }

    fn is_minimal(&self, parabolic: &[usize], word: &[usize]) -> bool {
        let position = self.position(&word.iter().rev().copied().collect::<Vec<_>>());
        parabolic.iter().all(|&s| position[s] > 0.0)
    }

    /// M_x, by formula (1) and Remark 2.5(a) of the paper as they stand.
    fn element(
        &self,
        parabolic: &[usize],
        x: &[usize],
        known: &mut HashMap<Vec<usize>, BTreeMap<Vec<usize>, Laurent>>,
    ) -> BTreeMap<Vec<usize>, Laurent> {
        let Some((&s, shorter)) = x.split_last() else { return [(Vec::new(), [(0, 1)].into())].into() };
        if let Some(element) = known.get(x) {
            return element.clone();
        }
        let mut sum = BTreeMap::<Vec<usize>, Laurent>::new();
        let add = |sum: &mut BTreeMap<Vec<usize>, Laurent>,
                   y: &Vec<usize>,
                   f: &Laurent,
                   shift: i32,
                   factor: i64| {
            f.iter().for_each(|(k, c)| {
                *sum.entry(y.clone()).or_default().entry(k + shift).or_default() += factor * c
            });
        };
        for (y, f) in self.element(parabolic, shorter, known) {
            let ys = self.normal(&[&y[..], &[s]].concat());
            let (other, shift) = if self.is_minimal(parabolic, &ys) { (&ys, 0) } else { (&y, -1) };
            add(&mut sum, other, &f, shift, 1);
            add(&mut sum, &y, &f, if ys.len() > y.len() { 1 } else { -1 }, 1);
        }
        for (z, constant) in
            sum.clone().into_iter().filter(|(z, _)| z != x).filter_map(|(z, f)| Some((z, *f.get(&0)?)))
        {
            self.element(parabolic, &z, known).iter().for_each(|(y, f)| add(&mut sum, y, f, 0, -constant));
        }
        sum.values_mut().for_each(|f| f.retain(|_, c| *c != 0));
        sum.retain(|_, f| !f.is_empty());
        known.insert(x.to_vec(), sum.clone());
        sum
    }
}

fn written(letters: &[usize]) -> String {
    letters.iter().map(|s| (s + 1).to_string()).collect::<Vec<_>>().join(",")
}

fn laurent(m: &Value) -> Laurent {
    (0..).zip(coefficients(m)).filter(|(_, c)| *c != 0).collect()
}

#[test]
fn any_matrix_any_parabolic_any_word() {
    let bonds = prop::collection::vec(prop::sample::select(vec![2, 2, 3, 3, 3, 4, 5, 6, 7, 0]), 16);
    let parabolic = prop::collection::vec(0..4usize, 0..3);
    let letters = prop::collection::vec(0..12usize, 6..22);
    let cases = (2..=4usize, bonds, parabolic, letters, 0..1000usize);
    with_floor(30, 150, cases, |(rank, bonds, parabolic, letters, choice)| {
        let entry = |s: usize, t: usize| if s == t { 1 } else { bonds[s.min(t) * 4 + s.max(t)] };
        let group = Plain((0..rank).map(|s| (0..rank).map(|t| entry(s, t)).collect()).collect());
        let parabolic: Vec<usize> = parabolic.into_iter().filter(|&s| s < rank).collect();
        let mut word = Vec::new();
        for s in letters.into_iter().map(|s| s % rank) {
            word.push(s);
            if !group.is_minimal(&parabolic, &word) || group.normal(&word).len() > 9 {
                word.pop();
            }
        }
        let file = tempfile::NamedTempFile::with_suffix(".roots").unwrap();
        std::fs::write(&file, format!("coxeter {:?}", group.0).replace('0', "inf")).unwrap();
        let ask = |more: &[&str]| {
            let arguments = [
                "kl",
                file.path().to_str().unwrap(),
                "--parabolic",
                &written(&parabolic),
                "--x",
                &written(&word),
                "--format",
                "json",
            ];
            run(&[&arguments, more].concat()).json()
        };
        let (report, expected) =
            (ask(&[]), group.element(&parabolic, &group.normal(&word), &mut HashMap::new()));
        let term = |term: &Value| (numbers(&term["y"]).iter().map(|s| s - 1).collect(), laurent(&term["m"]));
        assert_eq!(
            &report["terms"].as_array().unwrap().iter().map(term).collect::<BTreeMap<Vec<usize>, _>>(),
            &expected
        );
        let (y, m) = expected.iter().nth(choice % expected.len()).unwrap();
        assert_eq!(&laurent(&ask(&["--y", &written(y)])["m"]), m);
        // Only these are not 1 in the classical normalisation.
        expected.values().any(|m| m.len() > 1)
    });
}

#[test]
fn both_normalisations() {
    let pair = |line: &str| ["m", "P", "mu"].map(|field| json(&format!("kl {line}"))[field].clone());
    assert_eq!(pair("A3 --y 2 --x 2,1,3,2"), [value!(["0", "1", "0", "1"]), value!(["1", "1"]), value!("1")]);
    assert_eq!(
        pair("A3 --y e --x 2,3,1,1,1,2"),
        [value!(["0", "0", "1", "0", "1"]), value!(["1", "1"]), value!("0")]
    );
    assert_eq!(pair("A2~ --y 0,1 --x 1,0"), [value!([]), value!([]), value!("0")]);
    assert_eq!(
        pair("I2(9) --y 1,2,1,2,1,2,1,2,1 --x 2,1,2,1,2,1,2,1,2"),
        [value!(["1"]), value!(["1"]), value!("0")]
    );
}

/// W(E8) has 696,729,600 elements. The Coxeter element to the power h/2 is the longest.
#[test]
fn one_polynomial_does_not_need_the_whole_group() {
    let longest = ["1,4,6,8,2,3,5,7"; 15].join(",");
    let report = json(&format!("kl E8 --y 3 --x {longest} --memory 10M"));
    assert_eq!((&report["P"], numbers(&report["x"]).len()), (&value!(["1"]), 120));
    assert_eq!(
        json(&format!("kl E8 --y 4 --x {longest},{longest},4,2,3,4 --memory 10M"))["P"],
        value!(["1", "1"])
    );
}

/// McLarnan and Warrington's pair with μ = 4 in S10.
#[test]
fn the_counterexample_to_the_zero_one_conjecture() {
    let word = |permutation: &str| {
        let (mut entries, mut letters) = (permutation.as_bytes().to_vec(), Vec::new());
        while let Some(s) = entries.windows(2).position(|pair| pair[0] > pair[1]) {
            entries.swap(s, s + 1);
            letters.insert(0, s);
        }
        written(&letters)
    };
    assert_eq!(json(&format!("kl A9 --y {} --x {}", word("4321098765"), word("9467182350")))["mu"], "4");
}

fn statistics(line: &str) -> Value {
    let report = json(&format!("kl {line} --all"));
    value!(["elements", "distinct", "max_coefficient", "max_mu"].map(|field| &report[field]))
}

/// The figures are those of du Cloux's Coxeter 3.
#[test]
fn all_polynomials() {
    assert_eq!(statistics("F4"), value!([1152, 313, "12", "1"]));
    assert_eq!(statistics("F4 --jobs 5 --memory 2M"), statistics("F4"));
    assert_eq!(statistics("I2(1000)xA1"), value!([4000, 1, "1", "1"]));
    assert_eq!(statistics("A3 --parabolic 1,3"), value!([6, 2, "1", "1"]));
}

#[test]
#[ignore = "slow"]
fn all_polynomials_of_larger_groups() {
    assert_eq!(statistics("E6"), value!([51840, 46681, "748", "10"]));
    assert_eq!(statistics("H4"), value!([14400, 726635, "5116", "21"]));
}

fn lusztig_rows(rows: &[(&str, [u64; 4])]) {
    for &(name, [restricted, below, max_length, max_h1]) in rows {
        let report = json(&format!("lusztig {name} {}", if max_h1 == 0 { "--sizes" } else { "" }));
        assert_eq!(
            ["restricted", "below", "max_length"].map(|field| report[field].as_u64()),
            [restricted, below, max_length].map(Some),
            "{name}"
        );
        assert_eq!(report["max_h1"].as_str().unwrap_or("0"), max_h1.to_string(), "{name}");
    }
}

/// Section 3.1 and Theorem 4.7 of the paper.
#[test]
#[rustfmt::skip]
fn the_tables_of_the_paper() {
    lusztig_rows(&[
        ("A2", [2, 2, 1, 1]), ("A3", [6, 8, 4, 1]), ("A4", [24, 52, 10, 2]), ("A5", [120, 478, 20, 3]),
        ("A6", [720, 5706, 35, 16]), ("B2", [4, 4, 3, 1]), ("B3", [24, 44, 13, 1]), ("B4", [192, 756, 34, 4]),
        ("C3", [24, 46, 13, 1]), ("C4", [192, 792, 34, 1]), ("D4", [48, 142, 16, 2]), ("D5", [480, 3428, 40, 60]),
        ("G2", [12, 16, 10, 1]),
    ]);
}

/// A row without H¹ has only its sizes tested.
#[test]
#[ignore = "slow"]
#[rustfmt::skip]
fn the_larger_rows() {
    lusztig_rows(&[
        ("A7", [5040, 83824, 56, 469]), ("B5", [1920, 17332, 70, 387]), ("C5", [1920, 17958, 70, 130]),
        ("F4", [1152, 7832, 86, 882]), ("A8", [40320, 1461944, 84, 0]), ("B6", [23040, 493884, 125, 0]),
        ("C6", [23040, 504812, 125, 0]), ("E6", [17280, 437230, 120, 0]),
    ]);
}

/// Remark (e) after Theorem 4.7, and the end of Section 5.
#[test]
fn the_module_of_f4_with_the_largest_cohomology() {
    let dimension = "-5616745816 137315811881887/13860 -80711097402731773/11642400 2067338407751272429/698544000 \
        -21129205276719213797/20956320000 110387862657924361/279417600 -503999924098905349/3772137600 \
        90508002252050021/3048192000 -20075834974540708571/1005903360000 148882266983459651/6706022400 \
        -19644400527431509/10059033600 -29048331062847/13798400 -311337743406684289/1508855040000 \
        394068519721127/1117670400 -1014183606287771/5029516800 5429608760885159/33530112000 \
        -72811406375072711/1005903360000 99959647171/22579200 -64863221539889/30177100800 4207651317557/8382528000 \
        -637702548041/10478160000 677249/19600";
    let report = json("lusztig F4 --weight 57,57,p-2,9 --p 59");
    assert_eq!(texts(&report["dimension"]).collect::<Vec<_>>(), dimension.split(' ').collect::<Vec<_>>());
    assert_eq!((&report["h1"], numbers(&report["x"]).len()), (&value!("882"), 85));
    let (top, bottom) = report["delta"].as_str().unwrap().split_once('/').unwrap();
    assert_eq!(format!("{:.1e}", top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap()), "1.6e-36");
}

/// Dimensions from the tables of small modules: the adjoint module of SL3 at 3, and that of Sp4 at 5 with weight (2, 0).
#[test]
fn known_dimensions_and_every_listed_weight() {
    let at = |line: &str| json(&format!("lusztig {line}"))["dimension_at_p"].clone();
    assert_eq!(
        [at("A2 --weight 2p-5,1 --p 3"), at("B2 --weight 2,0 --p 5"), at("G2 --weight 2,0 --p 7")],
        ["7", "13", "26"]
    );
    let report = json("lusztig C3 --list");
    let restricted: Vec<&Value> =
        report["alcoves"].as_array().unwrap().iter().filter(|alcove| alcove["restricted"] == true).collect();
    assert_eq!(report["nonzero_h1"], restricted.iter().filter(|alcove| alcove["h1"] != "0").count());
    for alcove in restricted {
        let simple =
            json(&format!("lusztig C3 --weight {}", texts(&alcove["weight"]).collect::<Vec<_>>().join(",")));
        assert_eq!(["x", "h1"].map(|field| &simple[field]), ["x", "h1"].map(|field| &alcove[field]));
        assert_eq!(simple["character"][0], value!({"weight": alcove["weight"], "multiplicity": "1"}));
    }
}

#[test]
fn less_memory_gives_the_same_or_says_so() {
    let line = "lusztig D5 --weight p-2,p-2,p-2,p-2,p-2";
    let (expected, mut statuses) = (run_line(line).stdout, Vec::new());
    for kilobytes in [100, 1500, 2000, 2600, 3400, 6000] {
        let output = run_line(&format!("{line} --memory {kilobytes}kB --jobs 2"));
        assert!(output.stdout == expected || output.stderr.contains("does not fit"), "{kilobytes}");
        statuses.push(output.status);
    }
    assert!(statuses.is_sorted_by(|a, b| a >= b) && statuses[0] == 2 && statuses[4] == 0, "{statuses:?}");
}

#[test]
fn what_fits_does_not_depend_on_the_threads() {
    let statuses = |jobs| {
        [500, 700, 850, 1000, 1300, 2000]
            .map(|kilobytes| run_line(&format!("kl F4 --all --memory {kilobytes}kB --jobs {jobs}")).status)
    };
    assert!(statuses(1) == statuses(8) && statuses(1)[0] != statuses(1)[5]);
}

#[test]
fn fractions_are_exported_as_numbers() {
    let [gap, sage] = ["gap", "sage"]
        .map(|format| run_line(&format!("lusztig G2 --weight 3,p-2 --format {format}")).stdout);
    assert!(gap.contains("[-16, 211/30, ") && sage.contains("[-16, QQ(\"211/30\"), "), "{gap}{sage}");
}

#[test]
fn a_near_pair_needs_no_interval() {
    let x = ["0,1,2"; 1000].join(",");
    let polynomial = |y: String| json(&format!("kl A2~ --y {y} --x {x} --memory 1M"))["P"].clone();
    assert_eq!([polynomial(format!("{x},2,1")), polynomial(format!("1,{x}"))], [value!(["1"]), value!([])]);
}

#[test]
fn bad_input_is_refused_with_the_reason() {
    let folder = tempfile::tempdir().unwrap();
    let matrices = ["1 3 3", "1 3 4 1", "2 1 1 1", "1 0 0 1", "1 x"].map(|entries| {
        let path = folder.path().join(format!("{}.roots", entries.replace(' ', "")));
        std::fs::write(&path, format!("coxeter {entries}")).unwrap();
        format!("kl {} --all", path.display())
    });
    let lines = [
        "kl A3 --x 1,4",
        "kl A3 --x 0",
        "kl A2~ --x 3",
        "kl A3 --x 1,2 --parabolic 1",
        "kl A3 --x 2 --y 1 --parabolic 1",
        "kl A3 --x 1 --parabolic 9",
        "kl A2~ --all",
        "kl E8 --all --memory 1G",
        "kl B40 --all --memory 50M",
        "kl I2(1) --all",
        "kl H5 --all",
        "kl A1xA1~ --x 1",
        "kl diamonds.roots --all",
        "lusztig A2 --weight p,0",
        "lusztig A2 --weight -1,0",
        "lusztig A2 --weight 1,0",
        "lusztig A2 --weight 0",
        "lusztig A2 --weight p^2,x",
        "lusztig A2 --weight p-1,p-1",
        "lusztig G2 --p 5",
        "lusztig A1xA2",
        "lusztig A20 --memory 1G",
    ];
    let mut transcript = String::new();
    for line in lines.into_iter().chain(matrices.iter().map(String::as_str)) {
        let output = run_line(line);
        assert_eq!((output.status, output.stdout.as_str()), (2, ""), "{line}");
        transcript += &format!("$ quattern {line}\n{}\n", output.stderr);
    }
    insta::assert_snapshot!(transcript.replace(folder.path().to_str().unwrap(), "."));
}
