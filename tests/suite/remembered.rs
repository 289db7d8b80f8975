//! Counts that remember their states against the walk over antichains, and bounded degrees against all degrees.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::tempdir;

use crate::common::{NO_CORES, assert_refused, json, roots_in, run_line, run_with_rules, texts};
use crate::long_runs::{assert_same, kill_when, shards};
use crate::results::type_a;

/// The format of its shards tells which walk a job takes.
fn remembers(arguments: &str, rules: &str) -> bool {
    let line = format!("characters {arguments} --shard 1/4000");
    run_with_rules(&line.split_whitespace().collect::<Vec<_>>(), rules).json()["format"] == 2
}

/// A poset in which each element of a layer is below each of the next.
fn layers(sizes: &[usize], folder: &Path) -> String {
    let mut relations = Vec::new();
    for (layer, pair) in sizes.windows(2).enumerate() {
        let steps = (0..pair[0]).flat_map(|i| (0..pair[1]).map(move |j| (i, j)));
        relations.extend(steps.map(|(i, j)| format!("a{layer}{i} < a{}{j}", layer + 1)));
    }
    let path = folder.join("layers.roots");
    fs::write(&path, format!("poset {}", relations.join(", "))).unwrap();
    path.display().to_string()
}

#[test]
fn remembering_changes_no_number() {
    let folder = tempdir().unwrap();
    for group in ["A10", "A10 --q 4", "D9", &layers(&[2, 3, 3, 1], folder.path())] {
        assert!(remembers(group, "") && !remembers(&format!("{group} --cores"), ""), "{group}");
        let mut plain = json(&format!("characters {group} --cores"));
        plain.as_object_mut().unwrap().remove("cores");
        assert_eq!(json(&format!("characters {group}")), plain, "{group}");
    }
}

#[test]
fn threads_and_a_full_cache_change_no_output() {
    for job in ["characters A12".to_owned(), format!("characters A10 {NO_CORES}")] {
        let expected = run_line(&format!("{job} --jobs 1"));
        assert_same(&run_line(&format!("{job} --jobs 5")), &expected, &job);
    }
    // Its states alone would take more than this.
    assert_eq!(json("characters A13 --memory 30M --jobs 2"), type_a(13));
}

#[test]
fn the_rules_decide_each_step() {
    let other_ties = include_str!("../../rules/examples/other-ties.rules");
    let report = run_with_rules(&["characters", "A10"], other_ties).json();
    assert!(remembers("A10", other_ties) && texts(&report["assumes"]).any(|name| name == "type_r"));
    assert_eq!(report["parts"], json("characters A10")["parts"]);
    let lossy = "theory quattern rule type_s for γ in S \\ Z where central(γ), sum(γ) pick max γ => Z += γ";
    assert_eq!(run_with_rules(&["characters", "A10"], lossy).status, 1);
    // A height belongs to the root system, and no isomorphism of states need keep it.
    let by_height = other_ties.replace("pick min δ", "pick min (height(δ), δ)");
    assert!(!remembers("A10", &by_height));
}

#[test]
fn open_cores_have_their_roots_and_can_be_retried() {
    let folder = tempdir().unwrap();
    let (job, path) = (format!("characters A10 {NO_CORES}"), folder.path().display());
    assert_eq!(run_line(&format!("{job} --checkpoint {path}")).status, 3);
    assert_eq!(json(&format!("characters A10 --retry {path}")), json("characters A10"));
    let with_cores = ["characters", "A10", "--cores", "--retry", &path.to_string()];
    assert_refused(&with_cores, "has not counted its cores");
}

#[test]
fn explain_numbers_the_open_cores_as_the_result_does() {
    let job = format!("characters A10 {NO_CORES}");
    let open = run_line(&format!("{job} --format json")).json()["unresolved"].as_array().unwrap().clone();
    for number in [1, 2, open.len() / 2, open.len()] {
        let explained = run_line(&format!("explain {job} --unresolved {number} --format json")).json();
        let (derivation, core) = (&explained["derivations"][0], &open[number - 1]);
        let (s, z) = derivation["family"].as_str().unwrap().split_once("Z = ").unwrap();
        assert_eq!(explained["unresolved"], open.len());
        assert_eq!(derivation["antichain"], core["antichain"]);
        assert_eq!(core["S"], roots_in::<Value>(s));
        assert_eq!(core["Z"], roots_in::<Value>(z));
    }
}

#[test]
fn merged_shards_are_the_whole_run() {
    for job in ["characters A11", "characters A11 --max-degree 4", "characters F4 --q 4 --max-degree 3"] {
        let folder = tempdir().unwrap();
        let merged = run_line(&format!("merge {}", shards(job, 3, folder.path()).join(" ")));
        assert_same(&merged, &run_line(job), job);
    }
}

#[test]
fn a_killed_run_resumes_whatever_becomes_of_its_states() {
    let folder = tempdir().unwrap();
    let line = format!("characters A13 --checkpoint {}", folder.path().display());
    let states = folder.path().join("states-1.bin");
    let length = || states.metadata().map_or(0, |file| file.len());
    kill_when(&line, || length() > 200_000);
    let mut bytes = fs::read(&states).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(&states, bytes).unwrap();
    assert_eq!(json(&line), type_a(13));
    assert!(!states.exists());
}

#[test]
fn a_bound_keeps_just_the_degrees_up_to_it() {
    let groups = ["A10", "E6", "B5 --cores", "F4 --antichain 12", "E6 --radical 4", "A3xB3", "paw.roots"];
    for group in groups {
        let whole = json(&format!("characters {group}"));
        for most in [0, 3, 6, 1000] {
            let report = json(&format!("characters {group} --max-degree {most}"));
            let mut parts = whole["parts"].as_array().unwrap().clone();
            parts.retain(|part| part["q"].as_u64().unwrap() <= most);
            assert_eq!(report["parts"], Value::from(parts), "{group} {most}");
            assert!(report["total"].is_null() && report["max_degree"] == most && report["complete"] == true);
        }
    }
    assert_refused(&["characters", "A2", "--q", "2", "--table", "--max-degree", "1"], "--table");
}

/// At q = 2, the degree q⁴/2 is q³.
#[test]
fn a_bound_at_a_bad_prime_goes_by_the_value_of_a_degree() {
    for (q, e) in [(2, 1), (4, 2)] {
        let [whole, report] =
            ["", "--max-degree 3"].map(|bound| json(&format!("characters F4 --q {q} {bound}")));
        let mut parts = whole["at_q"]["parts"].as_array().unwrap().clone();
        parts.retain(|part| part["log_p"].as_u64().unwrap() <= 3 * e);
        assert_eq!(report["at_q"]["parts"], Value::from(parts));
        assert!(report["at_q"]["total"].is_null());
    }
}

/// B2 has q² characters of degree 1, and 4v² of degree q/2.
#[test]
fn a_bounded_sum_at_a_bad_prime_is_not_claimed_for_every_q() {
    let text = |options: &str| run_line(&format!("characters B2 --max-degree 0 {options}")).stdout;
    assert!(
        text("--q 2").starts_with("N = 8  at q = 2\n\n") && text("--q 4").starts_with("N = 16  at q = 4\n\n")
    );
    assert!(text("--q 2").contains("only for this one") && text("--p 2").contains("for all large q"));
    assert!(text("--q 3").starts_with("N = v² + 2v + 1\n") && !text("--q 3").contains("the bound"));
}

#[test]
fn a_bounded_list_has_just_the_families_up_to_its_bound() {
    let mut families = json("characters E6 --families")["families"].as_array().unwrap().clone();
    families.retain(|family| family["degree"].as_u64().unwrap() <= 4);
    assert_eq!(json("characters E6 --families --max-degree 4")["families"], Value::from(families));
}
