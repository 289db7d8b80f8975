//! Every option is honoured or warned about, and the output numbers what an option can choose.

use serde_json::{Value, json as value};

use crate::common::{json, run_line};

#[test]
fn commutators_are_reduced_modulo_the_prime() {
    let text = run_line("roots G2 --commutators --p 3").stdout;
    let relations = text.split_once("p = 3, the pairs that do not commute are:\n\n").unwrap().1;
    let expected = [
        "[x1(s), x2(r)] = x3(rs) x4(-rs^2) x5(rs^3) x6(r^2s^3)",
        "[x1(s), x3(r)] = x4(-rs)",
        "[x2(s), x5(r)] = x6(rs)",
    ];
    assert!(relations.lines().map(str::trim).eq(expected), "{text}");
    let report = json("roots B2 --commutators --q 4");
    assert_eq!((&report["p"], report["commutators"].as_array().unwrap().len()), (&value!(2), 1));
}

#[test]
fn an_option_without_a_use_gets_a_warning_and_changes_nothing() {
    for (line, option) in [
        ("roots G2", "--p 3"),
        ("roots G2 --format json", "--q 9"),
        ("roots G2", "--jobs 2"),
        ("count a=1", "--jobs 2"),
        ("completions bash", "--format json"),
        ("classes A2 --shard 1/2", "--format text"),
        ("classes A2 --format json", "--in q"),
        ("explain classes A2 --format ron", "--in q"),
        ("kl A2 --all", "--in q"),
        ("kl A2 --all", "--one-line"),
        ("lusztig A2 --sizes", "--scratch unused"),
        ("rules list", "--effort 2"),
        ("explain classes A2 --p 3", "--q 9"),
        ("classes diamonds.roots", "--labelling chevie"),
    ] {
        let (plain, given) = (run_line(line), run_line(&format!("{line} {option}")));
        assert_eq!((given.status, &given.stdout, &plain.stderr[..]), (0, &plain.stdout, ""), "{line}");
        let name = option.split(' ').next().unwrap().trim_start_matches('-');
        assert!(
            given.stderr.starts_with("warning: ") && given.stderr.contains(name),
            "{line}: {}",
            given.stderr
        );
    }
}

#[test]
fn help_lists_just_the_formats_that_work() {
    for (command, arguments) in [
        ("classes", "A1"),
        ("count", "a=0"),
        ("roots", "A1"),
        ("kl", "A1 --all|A1 --all --list"),
        ("cells", "A2"),
        ("lusztig", "A1"),
        ("verify", "A1 --q 2"),
        ("rules list", ""),
        ("explain characters", "A1"),
        ("explain count", "a=0"),
    ] {
        let help = run_line(&format!("{command} --help")).stdout;
        let values = help.split_once("--format").unwrap().1.split_once("possible values: ").unwrap().1;
        let works = |format: &&str| {
            arguments
                .split('|')
                .any(|own| run_line(&format!("{command} {own} --format {format}")).status == 0)
        };
        let formats = ["text", "json", "ron", "latex", "sage", "gap", "svg", "csv", "jsonl", "dot"]
            .into_iter()
            .filter(works);
        assert!(values.split_once(']').unwrap().0.split(", ").eq(formats), "{help}");
    }
    assert!(!run_line("man --help").stdout.contains("--format"));
    assert_eq!(run_line("--format json classes A1").json(), json("classes A1"));
}

#[test]
fn polynomials_in_q() {
    for (line, words) in [
        ("classes A2", "k(U) = q² + q - 1\n"),
        ("classes A3", "k(U) = 2q³ + q² - 2q\n"),
        ("classes B2 --families", " q² - 2q + 1  a₁e₁ + a₂e₂"),
        ("classes B2 --p 2 --format latex", "$k(U) = 5q^{2} - 6q + 2$"),
        ("characters A2 --families", " (q - 1)² "),
        ("characters B2 --antichain 4", "add up to q³(q - 1)"),
        ("count a^2+b^2=1", "N = q + 1  if q ≡ 3 mod 4"),
        ("classes A2 --format gap", "total := q^2 + q - 1,"),
        ("characters B2 --p 2 --format sage", "\"total\": 5*q**2 - 6*q + 2,"),
        ("explain count a*b=1", "This gives q - 1 solutions"),
        ("explain classes A2 --support 1,2", "This gives q² - 2q + 1 classes"),
    ] {
        let text = run_line(&format!("{line} --in q")).stdout;
        assert!(text.contains(words), "{text}");
        assert!(!text.split(|c: char| !c.is_ascii_alphabetic()).any(|word| word == "v"), "{text}");
    }
}

/// The number in the text is that in the JSON, and that of `explain`.
#[test]
fn unresolved_families_are_numbered_as_explain_has_them() {
    for job in [
        "classes C4 --without inert",
        "classes D5 --without linear",
        "classes F4 --without linear --families",
        "classes F4 --p 2 --greedy --without linear",
        "characters F4 --p 2 --greedy --without linear",
        "classes elliptic.roots",
    ] {
        let open = run_line(&format!("{job} --format json")).json()["unresolved"].take();
        let (open, text) = (open.as_array().unwrap(), run_line(job).stdout);
        let mut numbered = Vec::new();
        for section in text.split("Unresolved, because ").skip(1) {
            let (reason, table) = section.split_once(":\n\n").unwrap();
            let rows = table.lines().skip(1).take_while(|row| !row.is_empty());
            numbered
                .extend(rows.map(|row| (row.split_whitespace().next().unwrap().parse().unwrap(), reason)));
        }
        numbered.sort_unstable();
        assert!(!open.is_empty());
        assert!(
            numbered.iter().copied().eq((1..).zip(open.iter().map(|open| open["reason"].as_str().unwrap())))
        );
        for number in [1, open.len()] {
            let explained: Value =
                run_line(&format!("explain {job} --unresolved {number} --format json")).json();
            assert_eq!(explained["unresolved"], open.len(), "{job}");
            assert_eq!(explained["derivations"][0]["reason"], open[number - 1]["reason"], "{job}");
        }
    }
}
