"""The ways to give an argument, and the refusal of whatever could be misread."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import quattern
from quattern import InputError, QuatternWarning, characters, classes, count, explain, kl

ABELIAN = "theory quattern  rule stop after abelian_core => abelian"


class Seven:
    """An integer as those of Sage and NumPy are."""

    def __index__(self) -> int:
        return 7


def test_anything_with_an_index_is_an_integer() -> None:
    given = classes("F4", q=Seven(), within=[Seven()], jobs=Seven())
    assert given == classes("F4", q=7, within=[7])


def test_a_root_of_a_table_is_a_root() -> None:
    assert characters("B2", antichain=[quattern.roots("B2").roots[3]]) == characters("B2", antichain=[(1, 2)])


def test_a_group_may_be_a_text_or_a_file() -> None:
    text = "# The Heisenberg group.\nalgebra 3\n[e1, e2] = e3\n"
    for name in ["my ring.roots", "B2", "graph 1.roots"]:
        Path(name).write_text(text)
    groups: list[Any] = [text, "graph 1-2", "poset a < b < c", "my ring.roots", Path("B2"), "graph 1.roots", "A_{2}"]
    assert {characters(group).total for group in groups} == {classes("A2").total}
    assert kl("coxeter 1 5 5 1", all=True).elements == 10


def test_rules_may_be_texts_or_files() -> None:
    own = quattern.rules_show("type_r").replace("max δ", "min δ")
    Path("my own.rules").write_text(own, encoding="utf-8")
    ways: list[Any] = [own, "my own.rules", Path("my own.rules"), [own, ABELIAN]]
    for rules in ways:
        result = characters("B3", rules=rules)
        assert (result.assumes, result.total) == (["type_r"], characters("B3").total)


def test_a_number_is_never_read_as_digits() -> None:
    with pytest.raises(InputError, match="10"):
        characters("B2", antichain=[10])
    with pytest.raises(InputError, match="10"):
        quattern.rules_diff(ABELIAN, on="B2", antichain=[10])
    with pytest.raises(InputError, match="12"):
        kl("A3", x=[12])


anything: Any = quattern
REFUSED: list[tuple[Callable[[], object], str]] = [
    (lambda: classes("X9"), "^unknown type `X9`"),
    (lambda: anything.classes(None), "needs a group"),
    (lambda: anything.classes(4), "`group` takes"),
    (lambda: classes([]), "`group` takes"),
    (lambda: classes([[2, -1, -1, 2]]), "`group` takes"),
    (lambda: classes("missing.roots"), "missing.roots"),
    (lambda: classes("B2", q=6), "6"),
    (lambda: classes("B2", q=-4), "-4"),
    (lambda: classes("B2", q=4, p=3), "4"),
    (lambda: anything.classes("B2", q=4.0), "`q` takes a prime power"),
    (lambda: anything.classes("B2", families="no"), "True or False"),
    (lambda: classes("B2", term=True), "`term` takes"),
    (lambda: classes("B2", term=-1), "`term` takes"),
    (lambda: classes("B2", term=2**70), "`term` takes"),
    (lambda: classes("B2", jobs=0), "positive"),
    (lambda: classes("B2", jobs=5000), "threads"),
    (lambda: classes("B2", memory="much"), "`memory` takes"),
    (lambda: classes("B2", q=3, budget=float("nan")), "`budget` takes"),
    (lambda: classes("B2", shard=(3, 2)), "shard"),
    (lambda: anything.classes("B2", labelling="sage"), "'bourbaki' or 'chevie'"),
    (lambda: classes("system B2", labelling="chevie"), "numbers its nodes itself"),
    (lambda: anything.classes("B2", progress="bar"), "`progress` takes"),
    (lambda: classes("B3", radical=1, pattern=2), "`radical` cannot be used with `pattern`"),
    (lambda: classes("B3", radical=[]), "node"),
    (lambda: classes("B3", direct=True), "`direct` needs `q`"),
    (lambda: classes("B2", without="lineer"), "lineer"),
    (lambda: classes("B2", rules="missing.rules"), "missing.rules"),
    (lambda: classes("B2", rules="theory orbit\nrule broken =>"), "<rules>:2"),
    (lambda: characters("B2", antichain=[1, 3]), "not an antichain"),
    (lambda: characters("A3", antichain=(1, 1, 1)), "has a root twice"),
    (lambda: classes("B2", rules=""), "`rules` takes"),
    (lambda: kl(("H", 3), x=[1]), "`group` takes"),
    (lambda: count("a +"), "expected"),
    (lambda: count("x = 0\ny != 0"), "separate conditions with commas"),
    (lambda: count("a\ud800 = 1"), "surrogate"),
    (lambda: anything.count(1), "`conditions` takes"),
    (lambda: kl("A2"), "`all=True`"),
    (lambda: kl("A2", y=[1]), "`y` needs `x`"),
    (lambda: kl("A2", x=[1], all=True), "cannot be used"),
    (lambda: anything.kl("A2", x={1, 2}), "`x` takes a word"),
    (lambda: quattern.roots("filiform.roots", p=2), "no group"),
    (lambda: anything.explain("roots", "A2"), "`explain` takes"),
    (lambda: explain("classes", "A2", antichain=1), "`antichain` cannot be used"),
    (lambda: explain("classes", "A2", family=0), "no family 0"),
    (lambda: quattern.rules_show("typ_r"), "did you mean `type_r`"),
    (lambda: quattern.rules_diff(ABELIAN, on=[]), "`on` takes"),
    (lambda: quattern.rules_diff([], on="A2"), "`added` takes"),
    (lambda: quattern.rules_check(antichain=1), "`antichain` needs `on`"),
    (lambda: quattern.tables(only=[]), "`only` takes"),
]


@pytest.mark.parametrize(("call", "message"), REFUSED)
def test_bad_input_is_refused(call: Callable[[], object], message: str) -> None:
    with pytest.raises(ValueError, match=message) as caught:
        call()
    assert type(caught.value) is InputError


def test_warnings_and_notes_reach_the_user(capsys: pytest.CaptureFixture[str]) -> None:
    with pytest.warns(QuatternWarning, match="`ad`") as caught:
        count("ad = 1")
    assert caught[0].filename == __file__
    with pytest.warns(QuatternWarning, match="`budget` is ignored without `q`"):
        classes("A2", budget=10)
    with pytest.warns(QuatternWarning, match=r"write \[\(1, 2\)\]"):
        characters("B2", antichain=(1, 2))
    classes("graph 0-1", within=[1])
    assert "not the name of a point" in capsys.readouterr().err
    classes("Sp4")
    assert capsys.readouterr() == ("", "note: `Sp4` is taken for type C2\n")
