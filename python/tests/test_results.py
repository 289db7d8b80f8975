"""What a result lets one take from it, and how it shows itself."""

import json
import pickle
from itertools import islice
from pathlib import Path
from xml.etree import ElementTree

import pytest

import quattern
from quattern import InputError, characters, classes, count, v

STUCK = ["nonabelian_core", "orbit_method"]


@pytest.mark.parametrize(
    "result",
    [
        classes("D5", without="linear"),
        classes("D5", without="linear", families=True),
        characters("D4", without=STUCK, q=3, symbolic=True),
        count("y^2 = x^3 - x", q=7, budget=0),
    ],
)
def test_an_incomplete_result_has_no_numbers_and_says_why(result: "quattern.Report[quattern.Family]") -> None:
    assert (result.complete, bool(result)) == (False, False)
    assert [result.total, result.parts, result.cases, result.at_q, result.families] == [None] * 5
    assert result.resolved is not None
    for shown in [repr(result), str(result), result._repr_html_() or ""]:
        assert "Incomplete" in shown
        assert result.unresolved[0].reason in shown


def test_what_is_resolved_has_its_own_name() -> None:
    part, whole = characters("D4", without=STUCK), characters("D4")
    assert part.resolved is not None
    assert whole.total is not None
    assert part.resolved.total == whole.total - v**3 * (v + 1)
    assert sum(family.count for family in part.resolved.families) == part.resolved.total
    assert (part.unresolved[0].Z, part.unresolved[0].kind) == ([8, 9, 10], "no_rule")
    assert 3 in (part.open_degrees or [])
    assert (whole.open_degrees, classes("D5", without="linear").open_degrees) == ([], None)


def test_a_direct_count_has_numbers_and_no_polynomial() -> None:
    direct, symbolic = characters("D4", without=STUCK, q=3), characters("D4", q=3)
    assert (direct.complete, direct.total, direct.parts, direct.families) == (True, None, None, None)
    assert (direct.counted_at_q, symbolic.counted_at_q) == (1, None)
    assert direct.at_q == symbolic.at_q
    at_4 = classes("B2", q=4, direct=True)
    assert at_4.at_q is not None
    assert (at_4.at_q.parts, at_4.resolved) == ({32: 18, 64: 24, 256: 16}, None)


def test_small_degrees_have_no_total() -> None:
    result = characters("A4", max_degree=1, q=2)
    assert result.at_q is not None
    assert (result.total, result.at_q.total, result.at_q.parts) == (None, None, {1: 16, 2: 20})
    assert result.parts == (characters("A4").parts or [])[:2]


def test_shards_are_incomplete_until_they_are_merged() -> None:
    shards = [classes("F4", shard=(1, 2)), classes("F4", shard="2/2")]
    for number, shard in enumerate(shards, 1):
        assert shard.total is None
        assert f"shard {number} of 2" in repr(shard)
    Path("1.json").write_text(shards[0].format("json"))
    Path("2.json").write_text(json.dumps(shards[1].to_dict()))
    assert quattern.merge(["2.json", Path("1.json")]).to_dict() == classes("F4").to_dict()
    with pytest.raises(InputError, match="missing"):
        quattern.merge("1.json")


def test_a_checkpoint_can_be_retried() -> None:
    assert not characters("D5", without=STUCK, checkpoint="first").complete
    assert characters("D5", retry="first").total == characters("D5").total


@pytest.mark.parametrize("asked", [False, True])
def test_the_families_add_up_to_the_total(asked: bool) -> None:
    results: list[quattern.Report[quattern.ClassFamily] | quattern.Report[quattern.CharacterFamily]]
    results = [classes("B3", families=asked), characters("F4", families=asked)]
    for result in results:
        assert result.families is not None
        for _ in range(2):
            assert sum(family.count for family in result.families) == result.total


def test_some_families_are_for_only_some_q() -> None:
    for q in [2, 4]:
        result = characters("F4", q=q)
        assert result.at_q is not None
        assert sum(family.count(q) for family in result.families or []) == result.at_q.total
    families = list(characters("F4", p=2).families or [])
    assert sum(family.count(2) for family in families if family.holds_at(2)) == 1933
    with pytest.warns(quattern.QuatternWarning, match="another residue"):
        next(family for family in families if not family.holds_at(2)).count(2)

    ring = classes("algebra 3 [e1, e2] = 7*e3")
    assert sum(family.count for family in ring.families or [] if family.holds_at(5)) == ring.total
    assert not any(family.holds_at(7) for family in ring.families or [])


def test_the_fields_of_families() -> None:
    last = list(classes("B2").families or [])[-1]
    assert (last.representative, last.support, last.centraliser, last.count) == ("a1*e1 + a2*e2", [1, 2], 2, v**2)
    assert max(family.centraliser_p for family in classes("B2", p=2).families or []) == 1
    [core] = characters("D4", antichain=[8, 9, 10]).families or []
    assert (core.Z, core.degree, len(core.I), len(core.J)) == ([8, 9, 10], 3, 3, 3)
    assert pickle.loads(pickle.dumps(core)) == core


def test_a_list_that_is_incomplete_is_not_given_for_the_whole() -> None:
    result = characters("E6", radical=[3, 5])
    assert result.families is not None
    with pytest.raises(InputError, match="list of families is not"):
        next(iter(result.families))


def test_the_pairs_of_a_group() -> None:
    result = quattern.kl("A3", all=True)
    pairs = list(result.pairs)
    assert (len(pairs), len({own for *_, own in pairs}), result.distinct) == (213, 2, 2)
    assert all(own == quattern.kl("A3", y=y, x=x).P for y, x, own in islice(pairs, 0, None, 7))


def test_what_was_not_asked_for_says_so() -> None:
    with pytest.raises(AttributeError, match="r=True"):
        _ = quattern.kl("A2", y=[], x=[1]).R
    with pytest.raises(AttributeError, match="all=True"):
        _ = quattern.kl("A2", x=[1]).pairs
    with pytest.raises(InputError, match="no format `pdf`"):
        classes("A1").format("pdf")
    with pytest.raises(TypeError, match="to_dict"):
        pickle.dumps(classes("A1"))


def test_the_values_of_the_other_jobs() -> None:
    assert [(term.y, term.m, term.mu) for term in quattern.kl("A1", x=[1]).terms] == [([], v, 1), ([1], v**0, 0)]
    simple = quattern.lusztig("A2", weight="p-2, p-2", p=5)
    assert (simple.dimension(5), simple.dimension_at_p, simple.h1) == (63, 63, 1)
    assert [(term.weight, term.multiplicity) for term in simple.character] == [(["p-2", "p-2"], 1), (["0", "0"], -1)]
    assert quattern.lusztig("A2").maximal[0].x == [0]
    assert quattern.roots("G2").roots[-1].coefficients == [3, 2]
    assert characters("D4", cores=True).cores == {"antichains": 50, "abelian": 52, "nonabelian": 1}


def test_a_notebook_gets_tables_and_pictures() -> None:
    page = ElementTree.fromstring((classes("B2")._repr_html_() or "").replace("<br>", ""))
    rows = [["".join(cell.itertext()) for cell in row] for row in page.iter("tr")]
    assert rows[:2] == [["centraliser", "size", "number"], ["q2", "q2", "v2 + v"]]
    picture = ElementTree.fromstring(quattern.explain("characters", "F4", antichain=12)._repr_svg_() or "")
    assert picture.tag.endswith("svg")
    assert quattern.explain("count", "a = 1")._repr_svg_() is None


def test_a_long_result_is_shown_in_part_and_printed_whole() -> None:
    result = classes("F4", families=True)
    assert repr(result).endswith("Print the result to see all of it.")
    assert len(repr(result).splitlines()) < 310 < len(str(result).splitlines())
