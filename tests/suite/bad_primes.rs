//! Bad primes: the listed representatives in the group itself, and counts that have cases.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde_json::{Value, json as value};

use crate::common::field::Fq;
use crate::common::group::Group;
use crate::common::{
    gap, json, numbers, parts_at_q, run, run_line, run_with_rules, texts, value_at, vectors,
};

type Values = BTreeMap<String, i64>;

/// The names in some text that start with one of these letters and have an index.
fn names(text: &str, letters: &[char]) -> BTreeSet<String> {
    let words = text.split(|c: char| !c.is_alphanumeric());
    words
        .filter(|word| word.strip_prefix(letters).is_some_and(|index| index.parse::<u8>().is_ok()))
        .map(str::to_owned)
        .collect()
}

/// The values of a formula as t ranges over F_q and each k over F_p, with repeats.
fn image(field: Fq, formula: &str, values: &Values) -> Vec<i64> {
    let (digits, mut values) = (names(formula, &['k']), values.clone());
    let arguments = (0..field.q).flat_map(|t| vectors(digits.len(), field.p).map(move |k| (t, k)));
    let at = |(t, k): (i64, Vec<i64>)| {
        values.extend(digits.iter().cloned().zip(k).chain([("t".to_owned(), t)]));
        field.evaluate(formula, &values)
    };
    arguments.map(at).collect()
}

fn holds(field: Fq, condition: &str, values: &Values) -> bool {
    let Some((equation, number)) = condition.strip_suffix(" t").and_then(|rest| rest.split_once(" for "))
    else {
        return field.satisfies(condition, values);
    };
    let (map, target) = equation.split_once(" = ").unwrap();
    let roots = image(field, map, values)
        .into_iter()
        .filter(|&value| value == field.evaluate(target, values))
        .count();
    roots == number.parse().unwrap_or(0)
}

fn span(field: Fq, basis: &[i64]) -> BTreeSet<i64> {
    let combination =
        |digits: Vec<i64>| digits.iter().zip(basis).fold(0, |sum, (&k, &e)| field.add(sum, field.mul(k, e)));
    vectors(basis.len(), field.p).map(combination).collect()
}

/// The members of a family, when each choice is the least or the greatest that it can be.
fn members(family: &Value, field: Fq, greatest: bool) -> Vec<Vec<(usize, i64)>> {
    let is_case = |case: &Value| {
        numbers(&case["residues"]).contains(&((field.q % case["modulus"].as_i64().unwrap()) as usize))
    };
    if family["case"].is_object() && !is_case(&family["case"]) {
        return Vec::new();
    }
    let parameters = names(&family.to_string(), &['a', 'b', 'c', 'd', 'r']);
    let is_chosen = |own: Vec<i64>, mut all: Vec<Vec<i64>>| {
        all.sort();
        (if greatest { all.last() } else { all.first() }) == Some(&own)
    };
    let is_member = |values: &Values| {
        let evaluate =
            |list: &Value| texts(list).map(|text| field.evaluate(text, values)).collect::<Vec<_>>();
        let in_transversal = |choice: &Value| {
            let (own, subgroup) = (
                field.evaluate(choice["value"].as_str().unwrap(), values),
                image(field, choice["modulo"].as_str().unwrap(), values),
            );
            is_chosen(vec![own], subgroup.into_iter().map(|other| vec![field.add(own, other)]).collect())
        };
        let is_basis = |choice: &Value| {
            let (given, own) = (evaluate(&choice["given"]), evaluate(&choice["chosen"]));
            let spanned = |chosen: &[i64]| span(field, &[&given, chosen].concat());
            is_chosen(
                own.clone(),
                vectors(own.len(), field.q).filter(|other| spanned(other) == spanned(&own)).collect(),
            )
        };
        values.iter().all(|(name, &value)| value != 0 || !name.starts_with(['a', 'd']))
            && texts(&family["conditions"]).all(|condition| holds(field, condition, values))
            && family["transversals"].as_array().unwrap().iter().all(in_transversal)
            && family["bases"].as_array().unwrap().iter().all(is_basis)
    };
    let all = vectors(parameters.len(), field.q)
        .map(|values| parameters.iter().cloned().zip(values).collect::<Values>());
    let element = |values: Values| {
        let arguments = texts(&family["coefficients"]).map(|text| field.evaluate(text, &values));
        numbers(&family["support"]).into_iter().map(|number| number - 1).zip(arguments).collect()
    };
    all.filter(is_member).map(element).collect()
}

/// Each representative with the logarithm of its centraliser's order, once the counts have been compared.
fn representatives(system: &str, q: i64, greatest: bool) -> Vec<(Vec<(usize, i64)>, u32)> {
    let (field, report) = (Fq::new(q), json(&format!("classes {system} --q {q} --families")));
    let (mut all, mut census) = (Vec::new(), BTreeMap::new());
    for family in report["families"].as_array().unwrap() {
        let found = members(family, field, greatest);
        if family["average"].is_null() && (family["case"].is_null() || !found.is_empty()) {
            assert_eq!(found.len() as i64, value_at(&family["count"], q), "{family}");
        }
        let log = family["centraliser"].as_u64().unwrap() * u64::from(q.ilog(field.p))
            + family["centraliser_p"].as_u64().unwrap();
        found.iter().for_each(|_| *census.entry(log).or_insert(0) += 1);
        all.extend(found.into_iter().map(|word| (word, log as u32)));
    }
    assert_eq!(
        census.into_iter().map(Into::into).collect::<Vec<[u64; 2]>>(),
        parts_at_q(&report),
        "{system}({q})"
    );
    all
}

fn check_classes(system: &str, q: i64) {
    let group = Group::new(system, q);
    let order = q.pow(group.dimension as u32);
    for greatest in [false, true] {
        let mut seen = HashSet::new();
        for (word, log) in representatives(system, q, greatest) {
            let class = group.class(group.product(word.clone()));
            assert_eq!(class.len() as i64 * group.field.p.pow(log), order, "{word:?} in {system}({q})");
            assert!(class.into_iter().all(|g| seen.insert(g)), "{word:?} in {system}({q}) is listed twice");
        }
        assert_eq!(seen.len() as i64, order);
    }
}

#[test]
fn the_representatives_are_not_conjugate_and_their_classes_fill_the_group() {
    for (system, q) in
        [("B2", 2), ("B2", 4), ("G2", 2), ("G2", 3), ("G2", 4), ("B3", 2), ("C3", 2), ("D4", 2)]
    {
        check_classes(system, q);
    }
}

#[test]
#[ignore = "slow"]
fn the_same_in_larger_groups() {
    for (system, q) in [("B3", 4), ("C3", 4), ("G2", 9), ("B4", 2), ("C4", 2)] {
        check_classes(system, q);
    }
    representatives("F4", 4, false);
}

/// These groups are too large to enumerate, and have families whose sizes are averages.
#[test]
#[ignore = "needs GAP"]
fn gap_finds_the_representatives_of_f4_and_b5_not_conjugate() {
    for (system, q, greatest) in [("F4", 2, false), ("F4", 2, true), ("B5", 2, true)] {
        let all = representatives(system, q, greatest);
        let vector = |(word, _): &(Vec<(usize, i64)>, u32)| {
            format!("{:?}", word.iter().map(|&(root, t)| [root as i64 + 1, t]).collect::<Vec<_>>())
        };
        let script = format!(
            "x := FamilyPcgs(U);; words := [{}];;
             elements := List(words, w -> Product(w, letter -> x[letter[1]]^letter[2], One(U)));;
             canonical := g -> CanonicalRepresentativeOfExternalSet(ConjugacyClass(U, g));;
             Display(Length(Set(elements, canonical)));",
            all.iter().map(vector).collect::<Vec<_>>().join(",\n")
        );
        assert_eq!(gap(system, q, &script), all.len().to_string(), "{system}");
    }
}

#[test]
fn classes_and_characters_are_as_many() {
    for arguments in ["C5 --p 2", "D6 --p 2", "G2xB2 --p 2", "G2xA2 --p 3"] {
        let [classes, characters] = ["classes", "characters"].map(|job| json(&format!("{job} {arguments}")));
        assert!(classes["total"].is_array() && classes["total"] == characters["total"], "{arguments}");
    }
    // An exceptional isogeny makes the groups of types B and C isomorphic.
    for (job, rank) in [("classes", 4), ("classes", 5), ("characters", 4), ("characters", 5)] {
        let [b, c] = ["B", "C"].map(|series| json(&format!("{job} {series}{rank} --p 2")));
        assert_eq!((&b["parts"], &b["cases"]), (&c["parts"], &c["cases"]), "{job} {rank}");
    }
}

/// At a very bad prime the antichains are those of the relations, so their characters must add up too.
#[test]
fn constructions_at_very_bad_primes() {
    for arguments in ["B2 --q 4", "B3 --q 2", "C3 --q 4", "G2 --q 3", "G2 --q 9"] {
        assert!(
            run_line(&format!("characters {arguments} --table"))
                .stdout
                .contains("as many as there are classes"),
            "{arguments}"
        );
    }
    assert_eq!(
        json("characters B2 --p 2 --antichain 3,4")["parts"],
        value!([{"q": 1, "p": -1, "count": ["0", "0", "4"]}])
    );
    assert_eq!(run_line("characters B2 --p 3 --antichain 3,4").status, 2);
}

#[test]
fn a_count_that_depends_on_q_has_cases() {
    let count = |conditions: &str, q: &str| run(&["count", conditions, "--q", q, "--format", "json"]).json();
    let report = count("t^2 + t + 1 = 0, s != t", "8");
    let cases = value!([{"modulus": 3, "residues": [1], "total": ["0", "2"]}, {"modulus": 3, "residues": [2], "total": []}]);
    assert_eq!(
        (&report["total"], &report["cases"], &report["at_q"]["total"]),
        (&Value::Null, &cases, &"0".into())
    );
    assert_eq!(count("t^2 + t + 1 = 0, s != t", "16")["at_q"]["total"], "30");

    // Cubes are 7 to 1 or 3 to 1 by turns, so the modulus must see both subfields.
    let report = count("t^21 = 1", "2^6");
    assert_eq!((&report["at_q"]["total"], &report["cases"][0]["modulus"]), (&"21".into(), &9.into()));
    assert_eq!(report["cases"].as_array().unwrap().len(), 4);

    // Equal cases are one.
    let report = count("(t^2 + t + 1)*s = 1", "2");
    assert_eq!((&report["at_q"]["total"], report["cases"].as_array().map(Vec::len)), (&"2".into(), Some(2)));
    assert_eq!(count("t^2 + t + 1 + s = 0", "2").get("cases"), None);
}

#[test]
fn each_rule_for_bad_primes_is_needed_somewhere() {
    let classes = ["group_split", "euclid", "euclid_twist", "finite_kernel", "image", "cosets"];
    let conditions = ["subfields", "project_from_point", "frobenius_twist"];
    let characters = [
        "modular_core",
        "finite_arm",
        "finite_form",
        "three_dimensional",
        "frobenius_power --without rational_root --without quadratic",
    ];
    let lines = [("classes F4", &classes[..]), ("classes F4", &conditions), ("characters F4", &characters)];
    for (line, names) in lines {
        let line = format!("{line} --p 2 --greedy --rules rules/examples/no-geometry.rules");
        assert_eq!(run_line(&line).status, 0, "{line}");
        for name in names {
            assert_eq!(run_line(&format!("{line} --without {name}")).status, 3, "{name}");
        }
    }
    assert_eq!(run_line("characters B6 --p 2 --greedy --without lower_form").status, 3);
    assert_eq!(run_line("characters D6 --p 2 --greedy --without twist_form --without finite_centraliser --without finite_arm_and_leg").status, 3);
    for (conditions, name) in [
        ("a^2*b^2+a^2*b+a^2+a*b^2+a*b+b^2=0", "invert_variable"),
        ("t^2+t+1=0,t^3*s^2+s+t^3=0", "algebraic_remainder"),
    ] {
        let statuses = ["", &format!("--without {name}")]
            .map(|flag| run_line(&format!("count {conditions} --p 2 --greedy {flag}")).status);
        assert_eq!(statuses, [0, 3], "{name}");
    }
    for name in ["group_torus", "group_spectator", "group_ramify", "group_separable"] {
        assert_eq!(json(&format!("classes B4 --p 2 --without {name}")), json("classes B4 --p 2"));
    }
    for name in ["modular_r", "modular_s", "modular_abelian"] {
        assert_eq!(json(&format!("characters B4 --p 2 --without {name}")), json("characters B4 --p 2"));
    }
}

#[test]
fn a_step_that_is_not_defined_is_not_taken() {
    let cases = [
        ("=> free", "that is moved"),
        ("for t in unknowns(g) pick max degree(g, t) => solve t", "not proved non-zero"),
        ("for t in unknowns(g) => change t to t^2", "not proved bijective"),
        ("for t in unknowns(g) => assume t = 0 | assume t != 0", "no parameter"),
        ("where not g = 0 => roots 1", "one additive polynomial"),
        ("where not g = 0 => cosets", "before the image is known"),
        ("where not g = 0 => inside g", "not pending"),
        ("for t in unknowns(g) => change t to t + 1", "still firing"),
    ];
    for (rule, complaint) in cases {
        let output =
            run_with_rules(&["classes", "B3", "--p", "2"], &format!("theory group rule rash {rule}"));
        assert_eq!(output.status, 3, "{rule}: {}", output.stderr);
        assert!(output.stdout.contains(complaint), "{rule}: {}", output.stdout);
    }
    let lossy =
        run_with_rules(&["classes", "B3", "--p", "2"], "theory group rule lossy where g = 0 => parameter");
    assert_eq!((lossy.status, lossy.stdout.as_str()), (1, ""));
}
