//! Conditions, roots, words and types as mathematicians write them.

use quattern::{CoxeterGroup, Field, Points, RootSystem, RuleSet};
use serde_json::json as value;

use crate::common::{assert_refused, json, run, run_line};

fn count_at_5(conditions: &str, variables: Option<&str>) -> String {
    let job = Points::new(conditions, &RuleSet::standard()).field(Field::of_order("5").unwrap());
    let job = variables.into_iter().fold(job, Points::variables);
    job.run().unwrap_or_else(|error| panic!("{error}")).total_at_q().unwrap().to_owned()
}

#[test]
fn conditions_are_read_as_on_paper() {
    for (conditions, count) in [
        ("2x = 1", 1),
        ("2x^2 = 3", 2),
        ("(x+1)(x-1) = 0", 2),
        ("x(y + 1) = 0", 9),
        ("x^2y = 1", 4),
        ("-2 x y = 1", 4),
        ("x**2 = 4", 2),
        ("x^{2} = 4", 2),
        ("x²y³ = 1", 4),
        ("x_1 \\cdot x_{1} = 4", 2),
        ("x_{1}x_{12} \\neq 0", 16),
        ("$\\left(\\alpha_1 + 1\\right)\\,\\beta \\ne 0$", 16),
        ("a = b = 0", 1),
        ("a = b != 0", 4),
        ("{a = 1 and b <> 1; c = c}", 20),
        ("(a = 1), +b = 2", 1),
    ] {
        assert_eq!(count_at_5(conditions, None), count.to_string(), "{conditions}");
    }
}

#[test]
fn with_fixed_variables_a_name_is_a_product() {
    for (conditions, variables, count) in [
        ("ad - bc = 1", "a,b,c,d", 120),
        // Only the last letter is squared, unless there are brackets.
        ("ax^2 = 1", "a, x", 4),
        ("(ax)^2 = 1", "a x", 8),
        ("x_1x_2(x_1 - 1) = 0", "{x_{1}, x_2}", 13),
        ("x1x12 = 1", "x1,x12", 4),
        ("a = 1", "a,b", 5),
        ("ab = 1", "a,b,ab", 25),
    ] {
        assert_eq!(count_at_5(conditions, Some(variables)), count.to_string(), "{conditions}");
    }
    assert_eq!(json("count b=a --variables a,b")["variables"], value!(["a", "b"]));
}

#[test]
fn a_doubtful_name_keeps_its_reading_and_gets_a_warning() {
    let output = run(&["count", "ad - bc = 1", "--q", "5", "--format", "json"]);
    assert_eq!((output.status, &output.json()["at_q"]["total"]), (0, &value!("5")));
    for (conditions, words) in [
        ("ad - bc = 1", ["`ad`", "`b*c`", "--variables a,b,c,d"]),
        ("x1x2 = y_1y_2", ["`x1x2`", "`x1*x2`", "`y_1*y_2`"]),
        ("αβ = 1", ["`αβ`", "`α*β`", "one variable"]),
        ("x1 = x_1", ["`x1`", "`x_1`", "two variables"]),
        ("x = 2e3", ["`2e3`", "`2*e3`", "`2*10^3`"]),
    ] {
        let said = run(&["count", conditions]).stderr;
        assert!(words.iter().all(|word| said.contains(word)), "{said}");
    }
    for line in ["count a*x12=y_i+z'", "count ad=1 --variables a,d", "count ad=1 --variables ad"] {
        assert_eq!(run_line(line).stderr, "", "{line}");
    }
}

#[test]
fn what_could_mean_something_else_is_refused() {
    for (conditions, words) in [
        ("sqrt(x) = 1", "`sqrt` is no function"),
        ("x^2 = 1 mod p", "`mod` is no function"),
        ("x 2 = 1", "a power with `^`"),
        ("(x+1)2 = 1", "a power with `^`"),
        ("a != b != c", "whether its ends differ"),
        ("x = 0\ny != 0", "could end with this line"),
        ("x*y = 0\r\n-z*w = 0", "could end with this line"),
        ("(a = b) = 0", "not a polynomial"),
        ("a = 0 or b = 0", "found `or`"),
        ("x = 1.5", "found `5`"),
    ] {
        assert_refused(&["count", conditions], words);
    }
    assert_refused(&["count", "ax = 1", "--variables", "a,b"], "`ax` is no variable");
    assert_refused(&["count", "abc = 1", "--variables", "a,ab,c,bc"], "in several ways");
    assert_refused(&["count", "a = 1", "--variables", "a,a"], "listed twice");
}

#[test]
fn conditions_need_commas_between_them() {
    let total = |conditions| run(&["count", conditions, "--format", "json"]).json()["total"].clone();
    assert_eq!(total("x*y = 0,\nz*w = 0"), serde_json::json!(["1", "4", "4"]));
    for broken in ["a = b +\n c = 1", "a = (b\n + c) = 1", "a = b + c\n = 1", "a = b\n + c, b + c = 1"] {
        assert_eq!(total(broken), serde_json::json!(["1", "1"]), "{broken}");
    }
    assert!(run(&["count", "x = 0 y = 1"]).stderr.contains("`0 y` is read as one side of a chain"));
    assert_eq!(run(&["count", "x = 2y = 1, z = x y"]).stderr, "");
}

#[test]
fn messages_have_the_names_of_the_user() {
    for (conditions, words) in [
        ("w = 1, z^3 = 2", "z^3 - 2 = 0"),
        ("w = 1, y^2 = x^3 + x + 1", "x^3"),
        ("lambda^2 = mu^3 + mu + 1", "mu^3"),
    ] {
        let report = Points::new(conditions, &RuleSet::standard()).run().unwrap();
        assert!(report.unresolved()[0].reason().contains(words), "{}", report.unresolved()[0].reason());
    }
    assert!(run(&["explain", "count", "top*x_1 = 1"]).stdout.contains("top⋅x_1 - 1 = 0"));
}

#[test]
fn roots_by_number_coefficients_or_sum() {
    let lists: [(&str, &str, &[usize]); 13] = [
        ("F4", "0010", &[3]),
        ("F4", "10, 010, +7", &[10, 10, 7]),
        ("F4", "{1121, 1000}", &[15, 1]),
        ("F4", "[a1+a2, α₂ + 2α₃, \\alpha_{4}]", &[5, 9, 4]),
        ("F4", "{1, 7..9}", &[1, 7, 8, 9]),
        ("F4", "(0,1,2,0), [0, 0, 1, 0]", &[9, 3]),
        ("F4", "2 3", &[2, 3]),
        ("F4", "{}", &[]),
        ("G2", "01, 10, 32, 3", &[2, 1, 6, 3]),
        ("A1", "1, 01", &[1, 1]),
        ("A24", "100000000000000000000000", &[1]),
        ("f4-paper.roots", "2342", &[24]),
        ("diamonds.roots", "{(1, 3), 0000002}", &[2, 2]),
    ];
    for (system, text, numbers) in lists {
        assert_eq!(RootSystem::new(system).unwrap().read_roots(text).unwrap().list(), numbers, "{text}");
    }
    for text in ["0005", "1010", "a1+a3", "a5", "25", "9..7", "1,,2", "(1,3)", "{1}{2}"] {
        assert!(RootSystem::new("F4").unwrap().read_roots(text).is_err(), "{text}");
    }
}

#[test]
fn every_option_for_roots_reads_them_alike() {
    for (written, numbered) in [
        ("characters F4 --antichain 0010", "characters F4 --antichain 3"),
        (
            "classes F4 --within {a1+a2} --within 0110 --modulo [1231] --acting 0010",
            "classes F4 --within 5,6 --modulo 19 --acting 3",
        ),
        ("explain classes B2 --support {10,a1+2a2}", "explain classes B2 --support 1,4"),
    ] {
        assert_eq!(json(written), json(numbered));
    }
    assert_eq!(
        run_line("characters F4 --antichain 0010").stderr,
        "note: `0010` is read as coefficients: it is root 3\n"
    );
    assert!(run_line("classes F4 --within 1,1,2,1").stderr.contains("write 1121"));
}

#[test]
fn words() {
    let words: [(&str, &str, &[usize]); 12] = [
        ("A3", "[2,1,3,2]", &[2, 1, 3, 2]),
        ("A3", "s2*s1", &[2, 1]),
        ("A3", "s_1 s_2s₃ s_{1}*s[2]", &[1, 2, 3, 1, 2]),
        ("A3", "2132", &[2, 1, 3, 2]),
        ("A3", "02", &[2]),
        ("A3", "[]", &[]),
        ("A9", "19", &[1, 9]),
        ("A12", "12", &[12]),
        ("A12", "s12 s1", &[12, 1]),
        ("A2~", "01", &[0, 1]),
        ("A2~", "102", &[1, 0, 2]),
        ("A11~", "01", &[0, 1]),
    ];
    for (group, text, letters) in words {
        assert_eq!(CoxeterGroup::new(group).unwrap().read_word(text).unwrap().list(), letters, "{text}");
    }
    assert_eq!(
        json("kl A3 --y s2 --x 2132 --parabolic {1,3}"),
        json("kl A3 --y 2 --x 2,1,3,2 --parabolic 1,3")
    );
    assert!(run_line("kl A2~ --x 01").stderr.contains("`01` is read as 0,1"));
    for (group, word) in [("A10", "21"), ("A11~", "011")] {
        assert_refused(&["kl", group, "--x", word], "put commas");
    }
    assert_refused(&["kl", "A3", "--x", "s1^2"], "is no word");
}

#[test]
fn types_by_other_names() {
    for (text, usual) in [
        ("E_{6}", "E6"),
        ("E₆(q)", "E6"),
        ("SL4", "A3"),
        ("GL(4)", "A3"),
        ("\\mathrm{SL}_{4}(q)", "A3"),
        ("U5", "A4"),
        ("UT(4)", "A3"),
        ("Sp6", "C3"),
        ("SO7", "B3"),
        ("O8+", "D4"),
        ("SO^+(8, q)", "D4"),
        ("SL2 \\times Sp(4)", "A1xC2"),
    ] {
        let system = RootSystem::new(text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!((system.name(), CoxeterGroup::new(text).unwrap().name()), (usual, usual));
        assert!(system.messages()[0].contains(&format!("taken for type {usual}")));
    }
    assert_eq!(run_line("classes Sp6").stderr, "note: `Sp6` is taken for type C3\n");
    assert_eq!(RootSystem::from_text("mine", "system GL(4)").unwrap().root_count(), 6);
    for (text, usual) in [("H_{3}", "H3"), ("I_{2}(7)", "I2(7)"), ("\\tilde{A}_2", "A2~")] {
        assert_eq!(CoxeterGroup::new(text).unwrap().name(), usual);
    }
    for text in ["2A3", "3D4", "SU4", "{}^2E_6", "²B₂", "O8-"] {
        assert_refused(&["classes", text], "twisted");
        assert_refused(&["kl", text, "--all"], "twisted");
    }
    for (text, words) in [("SL(4,5)", "--q"), ("Sp5", "even"), ("A1 2", "unknown"), ("A^2", "unknown")] {
        assert_refused(&["classes", text], words);
    }
}

#[test]
fn a_file_comes_before_a_new_name() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("U5"), "system G2").unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_quattern"));
    let output = crate::common::Output::of(command.current_dir(&folder).args(["roots", "U5"]));
    assert!(output.stdout.starts_with("U5 has 6 positive roots"));
}

/// Each type, with its nodes shuffled.
#[test]
fn a_cartan_matrix_in_any_order_is_recognised() {
    let (mut rng, folder) = (fastrand::Rng::with_seed(13), tempfile::tempdir().unwrap());
    // A bond is the two nodes, and the entry in the row of the second, which is the short one.
    type Bonds = &'static [(usize, usize, i32)];
    let types: [(&str, usize, Bonds); 8] = [
        ("A3", 3, &[(0, 1, 1), (1, 2, 1)]),
        ("B3", 3, &[(0, 1, 1), (1, 2, 2)]),
        ("C3", 3, &[(0, 1, 1), (2, 1, 2)]),
        ("D4", 4, &[(0, 1, 1), (1, 2, 1), (1, 3, 1)]),
        ("F4", 4, &[(0, 1, 1), (1, 2, 2), (2, 3, 1)]),
        ("G2", 2, &[(1, 0, 3)]),
        ("E6", 6, &[(0, 2, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1), (1, 3, 1)]),
        ("B2xB2", 4, &[(0, 1, 2), (3, 2, 2)]),
    ];
    for (name, rank, bonds) in types {
        let (mut node, mut matrix) = (Vec::from_iter(0..rank), vec![vec![0; rank]; rank]);
        rng.shuffle(&mut node);
        (0..rank).for_each(|i| matrix[i][i] = 2);
        for &(long, short, entry) in bonds {
            (matrix[node[long]][node[short]], matrix[node[short]][node[long]]) = (-1, -entry);
        }
        let path = folder.path().join("mine.roots");
        std::fs::write(&path, format!("cartan {matrix:?}\nnegate {}", rank + 1)).unwrap();
        let job = format!("characters {}", path.display());
        assert_eq!([&json(&job)["cartan_type"], &json(&job)["type"]], [name, "mine"]);
        assert_eq!(json(&job)["parts"], json(&format!("characters {name}"))["parts"]);
        assert!(run_line(&job).stdout.contains(&format!("in type {name} (mine)")));
    }
    // Node 2 is short, so it is the one with the coefficient 2.
    assert_eq!(json("roots [[2,-1],[-2,2]]")["roots"][3]["label"], "12");
    for (matrix, words) in [
        ("[[2,-1],[0,2]]", "so both must be"),
        ("[[2,1],[1,2]]", "0 or negative"),
        ("[[2,-2],[-2,2]]", "finite type"),
        ("[[2,-1,-1],[-1,2,-1],[-1,-1,2]]", "finite type"),
        ("[2,-1,2]", "square"),
    ] {
        assert_refused(&["roots", matrix], words);
    }
    assert_eq!(RootSystem::from_text("names", "poset cartan < b,\ncartan < c").unwrap().root_count(), 2);
}

#[test]
fn a_table_in_the_other_convention_is_recognised() {
    let table = "system B2\n[x1(s), x2(r)] = x3(rs) x4(r^2s)\n[x2(s), x3(r)] = x4(2rs)";
    let (ours, theirs) = (table.replace("x4(r^2s)", "x4(-r^2s)"), table);
    let [ours, theirs] = [&ours[..], theirs].map(|text| RootSystem::from_text("b2", text).unwrap());
    assert!(ours.messages().is_empty() && theirs.messages()[0].contains("xyx⁻¹y⁻¹"));
    let relations = |system| {
        let mut out = Vec::new();
        quattern::RootTable::new(system).commutators(true).write(quattern::Format::Text, &mut out).unwrap();
        out
    };
    assert_eq!(relations(&ours), relations(&theirs));
    assert!(RootSystem::from_text("b2", &table.replace("x4(r^2s)", "x4(2r^2s)")).is_err());
}

#[test]
fn primes_and_their_powers() {
    assert_refused(&["classes", "A2", "--p", "2,3"], "run once for each");
    assert_eq!(json("classes A2 --q 5^{2}"), json("classes A2 --q 5**2"));
    // 2^1000000 has 301,030 digits.
    let report = json("classes A1 --q 2^1000000");
    assert_eq!(report["at_q"]["parts"][0]["log_p"], 1_000_000);
    assert_eq!(report["at_q"]["total"].as_str().unwrap().len(), 301_030);
    for (q, is_within) in
        [("2^1048576", true), ("2^1048577", false), ("65537^65000", true), ("3^661600", false)]
    {
        assert_eq!(Field::of_order(q).is_ok(), is_within, "{q}");
    }
}
