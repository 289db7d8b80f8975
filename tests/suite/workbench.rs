//! `verify`, `rules check`, `rules diff` and `explain`, as users and scripts see them.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json as value};

use crate::common::{json, run, run_line, run_with_rules, texts};

pub const LEGLESS: &str = "theory quattern  rule type_r for γ in Z, δ in S, β in S where δ + β = γ, not sum(β) pick max δ => arm β, leg δ";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn file(folder: &tempfile::TempDir, name: &str, text: &str) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}

/// The totals are GAP's.
#[test]
fn verify_counts_in_the_group() {
    for (group, total) in [("B3 --q 5", "1061"), ("B2 --q 4", "58"), ("G2 --q 3", "73"), ("D4 --q 2", "103")]
    {
        let report = json(&format!("verify {group}"));
        assert_eq!(report["agrees"], true);
        for comparison in list(&report["comparisons"]) {
            assert_eq!(comparison["total"], value!({"direct": total, "by_rules": total}), "{group}");
        }
    }
}

#[test]
fn verify_sees_what_the_mass_formula_does_not() {
    assert_eq!(run_with_rules(&["characters", "B3", "--q", "5"], LEGLESS).status, 0);
    let output = run_with_rules(&["verify", "B3", "--q", "5", "--only", "characters"], LEGLESS);
    assert_eq!(
        (output.status, &output.json()["comparisons"][0]["total"]),
        (1, &value!({"direct": "1061", "by_rules": "1445"}))
    );
}

#[test]
fn verify_states_its_limits() {
    for (line, reason) in [
        ("F4 --q 9", "1000000 classes"),
        ("E8 --q 2", "120 roots"),
        ("B2 --q 2^15", "q ≤"),
        ("A2 --p 3", "--q"),
    ] {
        let output = run_line(&format!("verify {line}"));
        assert!(output.status == 2 && output.stderr.contains(reason), "{line}: {}", output.stderr);
    }
    let open = run_line("verify D5 --q 3 --only classes --without linear --without subfields --format json");
    assert_eq!(
        (open.status, &open.json()["agrees"], &open.json()["complete"]),
        (3, &true.into(), &false.into())
    );
}

#[test]
fn check_gives_a_small_counterexample_in_every_theory() {
    let hexagon = "theory quattern
        def meets(a, X: roots) = size({b in X: a + b in Z})
        rule hexagon for a in S, b in S, c in S, I = {a, b, c}, J = {d in S: meets(d, I) = 2}
          where a < b, b < c, size(J) = 3, all x in I: not sum(x) and meets(x, J) = 2,
                no d in J, x in S \\ I: d + x in S, all d in J, x in I: d + x not in S \\ Z
          => arm I, leg J";
    let cases = [
        (LEGLESS, value!(["B3", 3, "12", "44"])),
        // Its form has determinant 2abc, so it fails only in characteristic 2.
        (hexagon, value!(["D4", 2, "5", "2"])),
        ("theory modular  rule lazy => abelian", value!(["B2", 2, "1", "4"])),
        ("theory orbit  rule ramify where row = 0 => parameter", value!(["A2", 2, "2", "1"])),
        (
            "theory group  rule group_ramify where g = 0, not kernel_known => zero",
            value!(["B2", 2, "2", "1"]),
        ),
        ("theory conditions  rule product on ?f * ?g = 0 => ?f = 0 | ?g = 0", value!([null, 2, "1", "2"])),
    ];
    for (rules, expected) in cases {
        let output = run_with_rules(&["rules", "check"], rules);
        let found = &output.json()["rules"][0]["counterexample"];
        assert_eq!(
            (output.status, value!(["type", "q", "direct", "by_rule"].map(|field| &found[field]))),
            (1, expected),
            "{rules}"
        );
    }
    let forgetful = "theory core  rule split_form for y in Y, x in arms(y), e = leading(x, y) where not nonzero(e) => assume e != 0";
    assert_eq!(run_with_rules(&["rules", "check"], forgetful).json()["passed"], false);
}

#[test]
fn check_names_rules_that_never_fire_until_a_type_makes_them() {
    let rules =
        "theory quattern  rule tall for γ in S \\ Z where central(γ), size(roots) = 28 => Z += γ | kernel γ";
    let never_fired = |arguments: &[&str]| {
        let output = run_with_rules(&[&["rules", "check"], arguments].concat(), rules);
        assert_eq!(output.status, 0);
        output.json()["never_fired"].clone()
    };
    assert_eq!([never_fired(&[]), never_fired(&["--on", "A7"])], [value!(["tall"]), value!([])]);
}

#[test]
#[ignore = "slow"]
fn the_standard_rules_and_the_examples_pass_on_any_number_of_threads() {
    let report = json("rules check");
    let untested = list(&report["rules"]).iter().filter(|rule| rule["compared"] == 0);
    assert_eq!(untested.map(|rule| &rule["name"]).collect::<Vec<_>>(), ["split_unsolved"]);
    // It waits for states that no walk reaches, so it is tested without its bounds, as is its twin in theory core.
    let folder = tempfile::tempdir().unwrap();
    let unbounded = [("cores", "split_once"), ("orbits", "split_unsolved")].map(|(name, rule)| {
        let text =
            std::fs::read_to_string(format!("{}/rules/{name}.rules", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let own = text.split("\n\n").find(|item| item.contains(&format!("rule {rule}"))).unwrap();
        format!("{}\n{}\n", text.lines().next().unwrap(), own.replace(">= 4", ">= 0").replace("> 4", "> 1"))
    });
    let report = json(&format!("rules check {}", file(&folder, "unbounded.rules", &unbounded.concat())));
    assert!(list(&report["rules"]).iter().all(|rule| rule["compared"].as_u64() > Some(0)), "{report}");
    let examples = ["weierstrass", "elimination", "identities", "free-coordinates"]
        .map(|name| format!("rules/examples/{name}.rules"));
    let [one, three] = [1, 3].map(|jobs| json(&format!("rules check {} --jobs {jobs}", examples.join(" "))));
    assert_eq!((&one, &one["never_fired"]), (&three, &value!([])));
}

#[test]
fn the_examples_resolve_what_the_first_search_does_not() {
    let cases: [(&[&str], &str); 3] = [
        (
            &[
                "characters",
                "E8",
                "--antichain",
                "65,69,73,82",
                "--rules",
                "rules/examples/no-geometry.rules",
            ],
            "weierstrass",
        ),
        (&["count", "x^3 + y^3 = 9, x^3 + 2*y^3 = 17"], "elimination"),
        (
            &["count", "(x^3 + y^4)^2 = z^10", "--without", "rational_root", "--without", "quadratic"],
            "identities",
        ),
    ];
    for (line, name) in cases {
        let (file, line) = (format!("rules/examples/{name}.rules"), &[line, &["--greedy"]].concat()[..]);
        assert_eq!([run(line).status, run(&[line, &["--rules", &file]].concat()).status], [3, 0], "{name}");
    }
}

#[test]
fn diff_counts_families_cores_and_firings() {
    let folder = tempfile::tempdir().unwrap();
    let path = file(
        &folder,
        "stop.rules",
        "theory quattern  rule type_s for γ in S \\ Z where central(γ) pick max γ => Z += γ | kernel γ",
    );
    let diffs = json(&format!("rules diff {path} --on D4"))["diffs"].clone();
    let [diff] = list(&diffs) else { panic!("{diffs}") };
    for (side, rules) in [("before", String::new()), ("after", format!("--rules {path}"))] {
        let report = json(&format!("characters D4 --cores --families {rules}"));
        assert_eq!(diff[side]["families"], list(&report["families"]).len());
        assert_eq!(diff[side]["nonabelian_cores"], report["cores"]["nonabelian"]);
        let firings =
            |name| &list(&diff["rules"]).iter().find(|rule| rule["name"] == name).unwrap()[side]["firings"];
        assert_eq!(firings("abelian_core"), &report["cores"]["abelian"]);
    }
    assert_eq!(run_line(&format!("rules diff {path} --on D4 --term 1")).status, 2);
    assert!(diff["after"]["families"].as_u64() > diff["before"]["families"].as_u64());
}

#[test]
fn diff_runs_again_when_the_file_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = file(&folder, "mine.rules", "theory quattern");
    let mut command = Command::new(env!("CARGO_BIN_EXE_quattern"));
    command.args(["rules", "diff", &path, "--on", "B3", "--only", "characters", "--watch"]);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut until_waiting =
        || lines.by_ref().take_while(|line| !line.starts_with("Waiting")).collect::<String>();
    let mut said = vec![until_waiting()];
    for text in ["rule (", LEGLESS] {
        file(&folder, "mine.rules", text);
        said.push(until_waiting());
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(
        said[0].is_empty() && said[1].contains("expected a name") && said[2].contains("has changed"),
        "{said:?}"
    );
}

/// The relations are those of `roots D4 --commutators`, and the determinant of the forms is -2a₈a₉a₁₀.
#[test]
fn explain_gives_the_relations_and_the_forms_of_a_core() {
    let core = |options: &str| {
        let output = run_line(&format!("explain characters D4 --antichain 8,9,10 --format json {options}"));
        output.json()["derivations"][0]["core"].clone()
    };
    let (listed, all) = (core(""), run_line("roots D4 --commutators").stdout);
    let lowered = |c: char| c.to_digit(10).map_or(c, |digit| char::from_u32(0x2080 + digit).unwrap());
    let all: String = all.chars().map(lowered).collect();
    assert!(
        texts(&listed["relations"]).count() == 9
            && texts(&listed["relations"]).all(|relation| all.contains(relation))
    );
    let rows: Vec<&Value> = list(&listed["forms"]["rows"]).iter().map(|row| &row["entries"]).collect();
    assert_eq!(value!(rows), value!([["0", "-a₈t", "-a₉t"], ["a₈t", "0", "a₁₀t"], ["a₉t", "a₁₀t", "0"]]));
    assert_eq!(core("--without nonabelian_core --without orbit_method")["forms"], listed["forms"]);
    assert_eq!(
        list(&core("--greedy --without arm_and_leg --without orbit_method")["forms_at_end"]["rows"]).len(),
        3
    );
}

/// A derivation is found again from its path, so its last state must be the listed family.
#[test]
fn explain_derives_every_listed_family() {
    for job in [
        "classes B3",
        "classes G2 --p 2",
        "classes B3 --term 1 --q 4",
        "characters G2 --p 3",
        "characters D4 --antichain 8,9,10 --p 2",
    ] {
        let report = json(&format!("{job} --families"));
        for (number, family) in (1..).zip(list(&report["families"])) {
            let derivation = &json(&format!("explain {job} --family {number}"))["derivations"][0];
            let steps = list(&derivation["steps"]);
            let taken = |rules: &[&str]| {
                steps.iter().filter(|step| rules.iter().any(|rule| step["rule"] == *rule)).count()
            };
            if job.starts_with("characters") {
                assert_eq!(derivation["antichain"], family["antichain"]);
                assert_eq!(taken(&["type_r", "modular_r"]), list(&family["A"]).len(), "{job} {number}");
            } else if report["p"].is_null() {
                assert_eq!(family["size"], taken(&["inert"]), "{job} {number}");
            } else {
                assert_eq!(
                    derivation["end"].as_str().unwrap().matches('x').count(),
                    list(&family["support"]).len()
                );
            }
        }
        let beyond = run_line(&format!("explain {job} --family {}", list(&report["families"]).len() + 1));
        assert_eq!(beyond.status, 2);
    }
}

#[test]
fn explain_names_places_bindings_and_rewrites() {
    let rules = "\n\nrewrite squares ?a^2 - ?b^2 => (?a - ?b) * (?a + ?b)";
    let derivation = &run_with_rules(&["explain", "count", "x^4 = y^6"], rules).json()["derivations"][0];
    let step = &derivation["steps"][0];
    let forms = list(&step["rewriting"][0]);
    assert_eq!((&step["rule"], &forms[0]["form"]), (&"product".into(), &"x⁴ - y⁶".into()).to_owned());
    assert!(forms.iter().any(
        |form| form["rewrite"] == "squares" && form["place"].as_str().unwrap().ends_with("mine.rules:3")
    ));
    assert_eq!(texts(&derivation["assumes"]).collect::<Vec<_>>(), ["squares"]);
}

#[test]
fn a_saved_family_gets_stuck_alone_and_resolves_with_the_missing_rule() {
    let folder = tempfile::tempdir().unwrap();
    let (saved, roots) =
        (file(&folder, "stuck.json", "old"), file(&folder, "mine.roots", "system D5 negate 7"));
    let cases = [
        (format!("classes {roots} --labelling chevie"), "linear"),
        ("classes F4 --term 1 --p 5".to_owned(), "split"),
        ("classes B3 --p 2".to_owned(), "finite_kernel"),
        ("characters F4 --p 3".to_owned(), "three_dimensional --without finite_arm"),
        ("characters B4".to_owned(), "type_s --without nonabelian_core --without orbit_method"),
    ];
    for (job, missing) in cases {
        let open = run_line(&format!("{job} --without {missing} --format json")).json()["unresolved"].clone();
        let last = list(&open).len();
        let first = run_line(&format!(
            "explain {job} --without {missing} --unresolved {last} --save {saved} --format json"
        ));
        let again = run_line(&format!("explain saved {saved} --without {missing} --format json"));
        assert_eq!([first.status, again.status], [3, 3], "{job}: {}{}", first.stderr, again.stderr);
        let (first, again) = (first.json()["derivations"][0].clone(), again.json());
        assert_eq!(first["reason"], open[last - 1]["reason"]);
        assert!(
            list(&again["derivations"]).iter().any(|derivation| derivation["family"] == first["family"]),
            "{job}"
        );
        assert!(last == 1 || again["unresolved"].as_u64() < Some(last as u64), "{job}");
        assert_eq!(json(&format!("explain saved {saved}"))["unresolved"], 0);
    }
}

#[test]
fn saved_families_of_format_1_open_and_damaged_ones_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let head = r#"{"quattern_family":1,"type":"B2","labelling":"bourbaki","roots_file":null,"p":"3","q":null,"family":"#;
    let core = format!(r#"{head}{{"characters":{{"antichain":[3],"S":[1,2,3],"Z":[3],"A":[],"L":[]}}}}}}"#);
    let stratum = format!(
        r#"{head}{{"classes":{{"roots":[1,2,3,4],"acting":[1,2,3,4],"settled":2,"zero":[1],"nonzero":[2]}}}}}}"#
    );
    let result = |text: &str| {
        json(&format!("explain saved {} --family 1", file(&folder, "f.json", text)))["derivations"][0]["result"].clone()
    };
    assert_eq!(
        [result(&core), result(&stratum)],
        ["v characters of degree q", "v classes with centraliser order q²"]
    );
    let damaged = [
        core[..90].to_owned(),
        core.replace("family\":1", "family\":2"),
        core.replace("B2", "/dev/zero"),
        core.replace("\"Z\":[3]", "\"Z\":[1,3]"),
        core.replace("[1,2,3]", "[1,2,3,9]"),
        stratum.replace("\"roots\":[1,2,3,4]", "\"roots\":[1,2,4]"),
        stratum.replace("\"settled\":2", "\"settled\":5"),
        "[".repeat(100_000),
    ];
    for text in damaged {
        assert_eq!(run(&["explain", "saved", &file(&folder, "f.json", &text)]).status, 2, "{text}");
    }
}

#[test]
fn a_save_that_fails_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let kept = file(&folder, "kept.json", "mine");
    assert_eq!(run_line(&format!("explain classes B2 --save {kept}")).status, 2);
    assert_eq!(run_line(&format!("explain classes D5 --without linear --save {kept}/below")).status, 2);
    assert_eq!(
        (std::fs::read_to_string(kept).unwrap().as_str(), folder.path().read_dir().unwrap().count()),
        ("mine", 1)
    );
}

/// The marks are those of Section 3.2 of the characters paper.
#[test]
fn the_picture_marks_the_roots_and_keeps_names_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let roots = file(&folder, "<b>&\"\u{1}.roots", "system F4");
    let svg =
        run(&["explain", "characters", &roots, "--antichain", "12", "--family", "1", "--format", "svg"])
            .stdout;
    let marked = |mark: &str| {
        (1..=24).filter(|root| svg.contains(&format!("<title>{root}: {mark}</title>"))).collect::<Vec<_>>()
    };
    assert_eq!(["in Z", "arm", "leg"].map(marked), [vec![6, 12], vec![1, 2, 4, 5], vec![3, 7, 8, 10]]);
    assert!(
        marked("kernel").len() == 14 && svg.contains("&#60;b&#62;&#38;&#34;\u{FFFD}") && !svg.contains("<b>")
    );
}

#[test]
fn completions_and_the_man_page_have_every_command() {
    let outputs = ["completions bash", "completions zsh", "completions fish", "man"]
        .map(|line| run_line(line).stdout.to_lowercase());
    for word in ["verify", "explain", "saved", "tables", "diff", "antichain", "watch"] {
        assert!(outputs.iter().all(|output| output.contains(word)), "{word}");
    }
}

#[test]
fn the_editor_grammar_knows_every_keyword() {
    let read = |path| std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let editor: Value = serde_json::from_str(&read("editors/quattern.tmLanguage.json")).unwrap();
    let known: Vec<&str> = list(&editor["patterns"])
        .iter()
        .flat_map(|pattern| pattern["match"].as_str().unwrap().split(['|', '(', ')']))
        .collect();
    let grammars =
        ["grammar/expressions.pest", "grammar/rules.pest", "grammar/roots.pest"].map(read).concat();
    let keywords: Vec<&str> = grammars
        .split("\" ~ !letter")
        .filter_map(|before| before.rsplit('"').next())
        .filter(|word| word.bytes().all(|b| b.is_ascii_lowercase()))
        .collect();
    assert!(keywords.len() > 25);
    keywords.into_iter().for_each(|word| assert!(known.contains(&word), "{word}"));
}

/// `script` lends the run a terminal.
#[test]
#[ignore = "slow"]
fn a_long_run_gives_its_size_and_shows_a_bar_on_a_terminal_only() {
    let on_terminal = |line: &str| {
        let line = format!("timeout --foreground 8 '{}' {line}", env!("CARGO_BIN_EXE_quattern"));
        let output =
            Command::new("script").args(["-qec", &line, "/dev/null"]).env("TERM", "xterm").output().unwrap();
        String::from_utf8_lossy(&output.stdout).into_owned()
    };
    let [long, redirected] = ["characters E8", "characters E8 2>&1 | cat"].map(on_terminal);
    assert!(
        long.contains("characters E8") && long.contains('%') && !redirected.contains('%'),
        "{long}{redirected}"
    );
    assert!([long, redirected].iter().all(|said| said.contains("note: characters E8 searches 120 roots")));
}
