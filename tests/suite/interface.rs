//! The command line and the data formats, on which scripts rely.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::common::{json, run, run_line};
use serde_json::json as value;

#[test]
fn the_json_of_classes() {
    let expected = value!({
        "schema": 1, "job": "classes", "type": "B2", "p": 3, "complete": true, "excluded_primes": [],
        "total": ["1", "4", "2"],
        "parts": [
            {"q": 2, "p": 0, "count": ["0", "1", "1"]},
            {"q": 3, "p": 0, "count": ["0", "2", "1"]},
            {"q": 4, "p": 0, "count": ["1", "1"]},
        ],
        "unresolved": [], "assumes": [],
        "at_q": {"q": "9", "total": "161", "parts": [
            {"log_p": 4, "count": "72"}, {"log_p": 6, "count": "80"}, {"log_p": 8, "count": "9"},
        ]},
    });
    assert_eq!(json("classes b_2 --q 9"), expected);
    assert_eq!(json("classes B2").get("p"), Some(&serde_json::Value::Null));
}

#[test]
fn the_json_of_classes_at_a_bad_prime() {
    let expected = value!({
        "schema": 1, "job": "classes", "type": "B2", "p": 2, "complete": true, "excluded_primes": [],
        "total": ["1", "4", "5"],
        "parts": [
            {"q": 2, "p": 1, "count": ["0", "0", "2"]},
            {"q": 3, "p": 0, "count": ["0", "2", "2"]},
            {"q": 4, "p": 0, "count": ["1", "2", "1"]},
        ],
        "unresolved": [], "assumes": [],
        "at_q": {"q": "4", "total": "58", "parts": [
            {"log_p": 5, "count": "18"}, {"log_p": 6, "count": "24"}, {"log_p": 8, "count": "16"},
        ]},
    });
    assert_eq!(json("classes B2 --q 4"), expected);
}

#[test]
fn the_json_of_count() {
    let expected = value!({
        "schema": 1, "job": "count", "variables": ["a", "b"], "p": 2, "complete": true, "excluded_primes": [],
        "total": ["0", "1"], "unresolved": [], "assumes": [], "at_q": {"q": "8", "total": "7"},
    });
    assert_eq!(run(&["count", "-a - (a+b)^2 = 0, a != 0", "--q", "8", "--format", "json"]).json(), expected);
}

#[test]
fn ron_has_the_same_fields() {
    #[derive(serde::Deserialize, Debug, PartialEq)]
    struct Family {
        representative: String,
        count: Vec<String>,
    }
    #[derive(serde::Deserialize, Debug, PartialEq)]
    struct Report {
        p: Option<u32>,
        total: Vec<String>,
        families: Vec<Family>,
    }
    let line = "classes G2 --q 5 --families";
    let ron: Report = ron::from_str(&run_line(&format!("{line} --format ron")).stdout).unwrap();
    assert_eq!(ron, serde_json::from_value(json(line)).unwrap());
}

#[test]
fn a_total_in_ron_reads_as_an_option() {
    #[derive(serde::Deserialize)]
    struct Report {
        total: Option<Vec<String>>,
    }
    let total = |line| ron::from_str::<Report>(&run_line(line).stdout).unwrap().total;
    assert_eq!(total("classes A1 --format ron"), Some(vec!["1".to_owned(); 2]));
    assert_eq!(total("count a^2+1=0 --format ron"), None);
}

#[test]
fn q_can_be_of_any_size() {
    // k(U) = q² + q - 1 in type A2.
    assert_eq!(json("classes A2 --q 2^70")["at_q"]["total"], "1393796574908163946347162983661240005427199");
    let mersenne = "170141183460469231731687303715884105727";
    let report = json(&format!("classes A1 --q {mersenne}^6"));
    assert_eq!((&report["p"], &report["at_q"]["parts"][0]["log_p"]), (&mersenne.into(), &6.into()));
    assert_eq!(report["at_q"]["total"], report["at_q"]["q"]);
}

#[test]
fn trivial_and_large_subquotients() {
    assert_eq!(json("classes A2 --term 2")["total"], value!(["1"]));
    assert_eq!(json("classes F4 --within 5,6,7")["parts"], json("classes F4 --term 1")["parts"]);
    // The centre acts trivially, so there are q^120 orbits.
    assert_eq!(
        json("classes E8 --acting 120 --q 7")["at_q"]["total"],
        num_bigint::BigUint::from(7u8).pow(120).to_string()
    );
    assert_eq!(json("classes F4 --acting 24 --q 2")["at_q"]["total"], (1 << 24).to_string());
    // The top three heights of type A look the same at every rank from 6 on.
    assert_eq!(json("classes A30 --term 27")["total"], json("classes A8 --term 5")["total"]);
    // A root of height 3 spans an A3, whatever the number of words in a root set.
    for (system, root) in [("A12", 24), ("A20", 40), ("A40", 80)] {
        assert_eq!(
            json(&format!("characters {system} --antichain {root}"))["parts"],
            json("characters A3 --antichain 6")["parts"]
        );
    }
    assert_eq!(
        run(&["characters", "A3", "--antichain", "", "--format", "json"]).json()["total"],
        value!(["1"])
    );
}

#[test]
fn bad_input_is_refused_with_the_reason() {
    let lines = [
        "classes H3",
        "classes E9",
        "classes F5",
        "classes D1",
        "classes A0",
        "classes A65",
        "classes A2x",
        "classes missing.roots",
        "classes A2 --rules missing.rules",
        "classes A2 --without inret",
        "classes A2 --q 6",
        "classes A2 --q 1",
        "classes A2 --q -3",
        "classes A2 --q 2^99999999",
        "classes A2 --p 4",
        "classes A2 --p 3 --q 8",
        "classes A3 --within 7",
        "classes A3 --acting 0",
        "classes A3 --within 5 --modulo 4",
        "characters F4 --antichain 5,12",
        "characters A2 --table",
        "characters F4 --q 3 --table",
        "characters E8 --q 7 --table",
        "characters A1 --q 2^70 --table",
        "classes A2 --format svg",
        "roots A2 --format svg",
        "rules list --format latex",
        "tables --out Cargo.toml --format sage",
        "tables --out Cargo.toml",
        "roots A2 --p 3 --format gap",
        "roots A2 --q 2^17 --format gap",
        "count 2a^=0",
        "count a+b",
        "count a/b=1,c^-1=0",
        "count a^128=0",
    ];
    let mut transcript = String::new();
    for line in lines {
        let output = run_line(line);
        assert_eq!((output.status, output.stdout.as_str()), (2, ""), "{line}");
        transcript += &format!("$ quattern {line}\n{}\n", output.stderr);
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn extreme_input_is_refused_quickly() {
    let many: Vec<String> = (0..33).map(|i| format!("x{i}")).collect();
    let inputs = [
        format!("{}a{} = 0", "(".repeat(5000), ")".repeat(5000)),
        format!("{}a = 0", "-".repeat(50_000)),
        format!("a{} = 0", "+a".repeat(50_000)),
        format!("{} = 0", many.join("*")),
        "(a+b+c+d+e+f+g+h)^100 = 0".to_owned(),
        "((9^99)^99)^99 = a".to_owned(),
        String::new(),
    ];
    for conditions in inputs {
        assert_eq!(run(&["count", "--", &conditions]).status, 2);
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for format in ["text", "json", "ron", "latex", "gap", "sage"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_quattern"));
        command.args(["classes", "B5", "--families", "--format", format]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{format}");
    }
}

#[test]
fn symbols_pasted_from_a_pdf_mean_what_they_show() {
    let clean = "theory conditions\ndef flat(?f') = degree(?f') <= 2\n\
        rule difference on ?a^2 - ?b^2 != 0 where flat(?a), coefficient(?a, ?b, 1) = 0 => ?a - ?b != 0, 1 * ?a + ?b != 0 | 1 = 0";
    let pasted = "theory\u{A0}conditions\ndef\tﬂat(?f′) = de\u{AD}gree(?f’) ⩽ 2\n\
        rule diﬀerence on ?a² − ?bˆ2 \u{338}= 0 where ﬂat(?a), coeﬃcient(?a, ?b, 1) = 0 ⇒ ?a – ?b ≠ 0, 1 ∗ ?a + ?b ≠ 0 ∣ 1 = 0";
    let [clean, pasted] = [("x^2 - y^2 != 0", clean), ("xˆ2 − y² =\u{338} 0", pasted)]
        .map(|(conditions, rules)| crate::common::run_with_rules(&["count", conditions], rules));
    assert_eq!((clean.status, clean.json()), (0, pasted.json()));
    assert_eq!(
        [&clean.json()["total"], &clean.json()["assumes"]],
        [&value!(["0", "0", "1"]), &value!(["difference"])]
    );
}

#[test]
fn files_are_read_as_editors_save_them() {
    let text = "# Röhrle\ntheory quattern\nrule mine for γ in S \\ Z where central(γ) => Z += γ | kernel γ\n";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 6] = [
        format!("\u{FEFF}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").replace(' ', "\u{A0}").into(),
        [b"# R\xF6hrle\n", text.trim_end().as_bytes()].concat(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for bytes in variants {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(
            json(&format!("characters B3 --rules {}", file.path().display()))["assumes"],
            value!(["mine"])
        );
    }
}
