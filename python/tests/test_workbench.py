"""The verdicts of the workbench, on a rule that is known to be wrong."""

from pathlib import Path

import pytest

import quattern

CARELESS = (
    "theory quattern  rule type_r for γ in Z, δ in S, β in S where δ + β = γ, not sum(β) pick max δ => arm β, leg δ"
)
SOUND = "rules/examples/other-ties.rules"


def test_a_wrong_rule_is_refuted() -> None:
    check = quattern.rules_check(CARELESS)
    assert (bool(check), check.passed, check.rules[0]["counterexample"]["type"]) == (False, False, "B3")
    assert "The rule `type_r` at <rules>:1 fails." in repr(check)
    assert (bool(quattern.verify("B3", q=3)), bool(quattern.verify("B3", q=3, rules=CARELESS))) == (True, False)
    wrong, sound = (quattern.rules_diff(rules, on=["A2", "B3"]) for rules in [CARELESS, SOUND])
    assert (wrong.contradicts, bool(wrong), sound.contradicts, bool(sound)) == (True, False, False, True)


def test_an_incomplete_comparison_is_no_success() -> None:
    partial = quattern.verify("D4", q=3, without=["nonabelian_core", "orbit_method"])
    assert (partial.agrees, partial.complete, bool(partial)) == (True, False, False)


def test_a_result_that_fails_its_checks_is_an_error() -> None:
    with pytest.raises(quattern.CheckError, match="add up"):
        quattern.characters("B3", rules="theory quattern  rule lose before type_r for γ in S \\ Z => kernel γ")


def test_snapshots() -> None:
    assert len(quattern.snapshot_record("pins", on=["B3", "graph 1-2"], only="characters").snapshots) >= 3
    assert quattern.snapshot_check("pins")
    assert not quattern.snapshot_check("pins", rules=SOUND)
    quattern.snapshot_accept("pins")
    assert quattern.snapshot_check("pins", rules=SOUND)


def test_a_stuck_family_can_be_saved_and_rerun() -> None:
    assert quattern.explain("classes", "D5", without="linear", save="stuck.json").derivations[0]["reason"]
    assert "every family is resolved" in str(quattern.explain("saved", "stuck.json"))


def test_files_are_written_only_where_that_is_asked_for() -> None:
    name = "bradley-goodwin-table-2"
    tables = quattern.tables(only=name)
    assert (tables.complete, str(tables), list(Path().iterdir())) == (True, tables.files[f"{name}.md"], [])
    quattern.tables(only=[name], out="paper")
    assert Path("paper", f"{name}.tex").read_text() == tables.files[f"{name}.tex"]
    quattern.rules_export("copy")
    assert Path("copy/rules/quattern.rules").read_text(encoding="utf-8") == quattern.rules_show("rules/quattern.rules")
