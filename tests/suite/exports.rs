//! LaTeX, GAP and Sage output: what it says, and what pdflatex and GAP make of it.

use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json as value};
use tempfile::TempDir;

use crate::common::{gap, run, run_line};

const FORMATS: [&str; 3] = ["latex", "gap", "sage"];

/// Between them they have every field, every kind of family and every kind of unresolved thing.
const JOBS: [&str; 45] = [
    "classes A1",
    "classes E6 --q 7^40",
    "classes A2xB3 --total-only",
    "classes B3 --within 2,3 --modulo 9 --acting 2 --q 3",
    "classes F4 --families",
    "classes G2 --q 9 --families",
    "classes B4 --p 2 --families",
    "classes D5 --without linear --without subfields --q 3 --families",
    "classes B3 --p 2 --greedy --without linear",
    "classes E8 --acting 120 --q 7",
    "classes diamonds.roots",
    "classes filiform.roots --families",
    "characters F4 --radical 4 --families",
    "characters B4 --pattern 2,3,4 --kernel 14",
    "characters elliptic.roots",
    "characters heisenberg.roots --q 2 --table",
    "roots free.roots --commutators",
    "characters F4 --q 3 --families --cores",
    "characters B4 --p 2 --families",
    "characters F4 --p 2 --families",
    "characters E6 --families",
    "characters D4 --without nonabelian_core --without orbit_method --families",
    "characters G2 --q 5 --table",
    "characters B2 --q 4 --table",
    "count a^2=1",
    "count y^2=x^6+2,a^3=2",
    "count y^2=x^5+x+1,y!=0",
    "count a^2=5,b^2=7,c^2=11",
    "count a^2+b^2=1,y^2=x^3-x --p 3",
    "count a^2=-1",
    "count a^2+a+1=0,b!=0 --q 4",
    "count a^9=1 --p 2",
    "count 0=1",
    "count a!=1 --q 170141183460469231731687303715884105727^20",
    "roots G2 --commutators",
    "roots E8 --commutators",
    "roots diamonds.roots",
    "kl H3 --x 1,2,1,3,2,1,2,3",
    "kl A2~ --parabolic 1,2 --y e --x 0,1,2,0",
    "kl I2(7) --all",
    "kl A3 --parabolic 1 --module antispherical --cosets left --y 2 --x perm:3412 --r --inverse",
    "cells A3 --side two-sided --one-line",
    "lusztig B3 --list",
    "lusztig G2 --weight 3,p-2 --p 29",
    "lusztig D5 --weight p-2,p-2,p-2,p-2,p-2 --p 37",
];

/// Markup and code in each of the three languages, and characters that pdflatex has no font for.
const HOSTILE: &str = "x\"); Error(1); #\n\\end{document}$_%&~^^5c{'''é漢\t\u{7}";
const RULE: &str = "my_règle_β₁_漢";

/// Files with hostile names, and the jobs that show those.
fn hostile_jobs() -> (TempDir, Vec<Vec<String>>) {
    let folder = tempfile::tempdir().unwrap();
    let file = |extension: &str, text: &str| {
        let path = folder.path().join(format!("{HOSTILE}.{extension}"));
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    };
    let roots = file("roots", "poset a_1 < β_ < 漢 < end_");
    let rule = format!("theory quattern rule {RULE} for γ in S \\ Z where central(γ) => Z += γ | kernel γ");
    let rules = file("rules", &rule);
    let undefined = file("bad.rules", &format!("theory quattern rule {RULE} for γ in Z => arm γ, leg γ"));
    let jobs: [&[&str]; 5] = [
        &["characters", &roots, "--rules", &rules, "--families"],
        &["roots", &roots, "--commutators"],
        &["characters", "A2", "--rules", &undefined],
        &["count", "x_1_2^2 + 漢_ = 0 # \\end{document} $ % \"\n"],
        &["count", "x_1_2^2 = -1 # \\end{document} $ % \"\n"],
    ];
    let jobs = jobs.map(|job| job.iter().map(|&word| word.to_owned()).collect()).into();
    (folder, jobs)
}

fn all_jobs() -> (TempDir, Vec<Vec<String>>) {
    let (folder, mut jobs) = hostile_jobs();
    jobs.extend(JOBS.map(|line| line.split(' ').map(str::to_owned).collect()));
    (folder, jobs)
}

/// The output of a job that is not refused.
fn export(job: &[impl AsRef<str>], format: &str) -> String {
    let words: Vec<&str> = job.iter().map(AsRef::as_ref).chain(["--format", format]).collect();
    let output = run(&words);
    assert!(matches!(output.status, 0 | 3), "{words:?}: {}", output.stderr);
    output.stdout
}

#[test]
fn small_results_in_each_format() {
    let lines = [
        "classes B2 --q 4 --families",
        "characters F4 --p 3 --antichain 11,12,13 --cores",
        "characters A1 --q 3 --table",
        "count a^2+a=1 --q 8",
        "roots A2 --commutators",
    ];
    for format in FORMATS {
        let transcript = lines.map(|line| {
            format!("$ quattern {line}\n{}", run_line(&format!("{line} --format {format}")).stdout)
        });
        insta::assert_snapshot!(format, transcript.join("\n"));
    }
}

#[test]
fn an_incomplete_result_has_no_total() {
    for format in FORMATS {
        let output = run_line(&format!(
            "classes D5 --without linear --without subfields --q 3 --families --format {format}"
        ));
        let text = output.stdout;
        assert_eq!(output.status, 3);
        if format == "latex" {
            assert!(text.contains("Incomplete:") && text.contains("(resolved families only)"));
            assert!(!text.contains("$k(U) ="));
            continue;
        }
        assert!(text.contains("# INCOMPLETE"));
        let words: Vec<&str> = text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        for (field, times) in [("total", 2), ("parts", 2), ("families", 1)] {
            let renamed = words.iter().filter(|&&word| word == format!("resolved_{field}")).count();
            assert_eq!(renamed, times, "{field}");
            assert!(!text.contains(&format!(" {field} :=")) && !text.contains(&format!("\"{field}\"")));
        }
    }
}

#[test]
fn excluded_primes_and_assumptions_are_always_shown() {
    let excluded = ["not proved for $p = 2$", "excluded_primes := [2]", "\"excluded_primes\": [2]"];
    for (format, expected) in FORMATS.into_iter().zip(excluded) {
        assert!(export(&["count", "a^2 = 1"], format).contains(expected), "{format}");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "theory quattern rule mine for γ in S \\ Z where central(γ) => Z += γ | kernel γ")
        .unwrap();
    let complete = ["characters", "A3", "--antichain", "6", "--rules", file.path().to_str().unwrap()];
    let without = ["abelian_core", "nonabelian_core", "orbit_method"].map(|name| ["--without", name]);
    let nothing_resolved = [&complete, without.as_flattened()].concat();
    for (format, expected) in [
        ("text", "conditional on your rules: mine."),
        ("latex", "conditional on your rules: \\texttt{mine}."),
        ("gap", "assumes := [\"mine\"]"),
        ("sage", "\"assumes\": [\"mine\"]"),
    ] {
        for job in [&complete[..], &nothing_resolved] {
            assert!(export(job, format).contains(expected), "{job:?} as {format}");
        }
    }
}

#[test]
fn hostile_names_stay_text() {
    let (_folder, jobs) = hostile_jobs();
    let types = [
        r"\texttt{x\symbol{34})\symbol{59} Error(1)\symbol{59} \symbol{35} \symbol{92}end\symbol{123}",
        r#""x\"); Error(1); #\012\\end{document}$_%&~^^5c{'''\303\251\346\274\242\011\007""#,
        r#""x\"); Error(1); #\U0000000a\\end{document}$_%&~^^5c{'''\U000000e9\U00006f22\U00000009\U00000007""#,
    ];
    for (format, name) in FORMATS.into_iter().zip(types) {
        assert!(export(&jobs[0], format).contains(name), "{format}");
        for job in &jobs {
            let text = export(job, format);
            assert!(text.chars().all(|c| matches!(c, ' '..='~' | '\n')), "{text}");
            assert!(format != "latex" || !text.contains("{document}"), "{text}");
        }
    }
}

/// Prints a value as JSON, with each number and polynomial marked as one.
const GAP_TO_JSON: &str = r#"
Json := function(x)
  local all, byte;
  all := list -> Concatenation("[", JoinStringsWithSeparator(List(list, Json), ","), "]");
  byte := function(c)
    if IntChar(c) < 32 or c in "\"\\" then
      return Concatenation("\\u00", HexStringInt(256 + IntChar(c)){[2, 3]});
    fi;
    return [c];
  end;
  if IsIdenticalObj(x, fail) then return "null";
  elif IsBool(x) then return String(x);
  elif IsCyc(x) then return Concatenation("{\"number\":\"", String(x), "\"}");
  elif IsPolynomial(x) then
    return Concatenation("{\"polynomial\":", all(List(CoefficientsOfUnivariatePolynomial(x), String)), "}");
  elif IsStringRep(x) then return Concatenation("\"", Concatenation(List(x, byte)), "\"");
  elif IsList(x) then return all(x);
  fi;
  return Concatenation("{", JoinStringsWithSeparator(
    List(RecNames(x), name -> Concatenation("\"", name, "\":", Json(x.(name)))), ","), "}");
end;;
SetPrintFormattingStatus("*stdout*", false);
"#;

const NUMBERS: &str = "p q m P Q R mu max_coefficient max_mu h1 max_h1 multiplicity dimension dimension_at_p delta polynomial weierstrass conductor";

/// What GAP should hold for the JSON in a field. The values of characters are compared in GAP.
fn expected_in_gap(json: &Value, field: &str, is_complete: bool) -> Value {
    let is_count = matches!(field, "total" | "count" | "coefficient of a term" | "polynomial of a formula");
    match json {
        Value::Number(n) => value!({"number": n.to_string()}),
        Value::String(n) if is_count || NUMBERS.split(' ').any(|name| name == field) => value!({"number": n}),
        Value::Array(_) if is_count => value!({"polynomial": json}),
        Value::Array(list) => list.iter().map(|entry| expected_in_gap(entry, field, is_complete)).collect(),
        Value::Object(fields) => (fields.iter().filter(|(name, _)| *name != "values"))
            .map(|(name, entry)| {
                let is_partial = !is_complete && ["total", "parts", "families"].contains(&&name[..]);
                let prefix = if is_partial { "resolved_" } else { "" };
                let role = match (field, &name[..]) {
                    ("formula", "polynomial") => "polynomial of a formula",
                    ("terms", "coefficient") if fields.contains_key("factors") => "coefficient of a term",
                    _ => name,
                };
                (format!("{prefix}{name}"), expected_in_gap(entry, role, is_complete))
            })
            .collect(),
        _ => json.clone(),
    }
}

#[test]
#[ignore = "needs GAP"]
fn gap_reads_what_the_json_says() {
    let (_folder, jobs) = all_jobs();
    let (mut script, mut expected) = (GAP_TO_JSON.to_owned(), Vec::new());
    for job in &jobs {
        let json: Value = serde_json::from_str(&export(job, "json")).unwrap();
        script += &export(job, "gap");
        for (i, character) in (1..).zip(json["table"]["characters"].as_array().into_iter().flatten()) {
            let (row, values) = (format!("result.table.characters[{i}].values"), &character["values"]);
            script += &format!("if {row} = List({values}, EvalString) then Unbind({row}); fi;\n");
        }
        for (i, name) in (1..)
            .zip(json["names"].as_array().into_iter().flatten())
            .filter(|own| own.1["kind"] == "character")
        {
            let (row, values) = (format!("result.names[{i}].values"), &name["values"]);
            script += &format!("if {row} = List({values}, Int) then Unbind({row}); fi;\n");
        }
        script += "Print(Json(result), \"\\n\");\n";
        expected.push(expected_in_gap(&json, "", json["complete"] != false));
    }
    let printed = gap("A1", 2, &script);
    assert_eq!(printed.lines().count(), jobs.len(), "{printed:.2000}");
    for ((line, expected), job) in printed.lines().zip(expected).zip(&jobs) {
        assert!(serde_json::from_str::<Value>(line).unwrap() == expected, "{job:?}: {line:.2000}");
    }
}

#[test]
#[ignore = "needs GAP"]
fn gap_computes_with_the_exports() {
    let [classes, table] = [&["classes", "B3"][..], &["characters", "B3", "--q", "3", "--table"]];
    let script = format!(
        "{} Print(Value(result.total, 3 - 1) = NrConjugacyClasses(U), \" \");
         {} rows := List(result.table.characters, chi -> chi.values);;
         Print(List(rows, row -> Sum([1 .. Length(row)], i ->
           result.table.classes[i].size * row[i] * ComplexConjugate(rows[Length(rows)][i]))) / Size(U)
           = IdentityMat(Length(rows))[Length(rows)], \"\\n\");",
        export(classes, "gap"),
        export(table, "gap"),
    );
    assert_eq!(gap("B3", 3, &script), "true true");
}

/// Compiles `main.tex`, twice for the widths of long tables. Nothing may stick out or lack a glyph.
pub fn compile(folder: &Path) {
    for _ in 0..2 {
        let mut command = Command::new("pdflatex");
        command.args(["-halt-on-error", "-interaction=nonstopmode", "main"]).current_dir(folder);
        let output = command.stdin(Stdio::null()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    }
    let log = String::from_utf8_lossy(&std::fs::read(folder.join("main.log")).unwrap()).into_owned();
    assert!(log.contains("Output written on main.pdf"));
    let is_fault = |line: &&str| line.starts_with("Overfull") || line.starts_with("Missing character");
    assert_eq!(log.lines().filter(is_fault).collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles_and_fits_the_page() {
    let (folder, jobs) = all_jobs();
    let body: String = jobs.iter().map(|job| export(job, "latex")).collect();
    for size in ["10pt", "12pt"] {
        let packages = "\\usepackage{amssymb,array,booktabs,longtable}";
        let start = format!("\\documentclass[{size}]{{article}}{packages}\\begin{{document}}");
        std::fs::write(folder.path().join("main.tex"), format!("{start}\n{body}\\end{{document}}\n"))
            .unwrap();
        compile(folder.path());
    }
}
