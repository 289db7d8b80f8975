"""Sage's objects as arguments, polynomials as Sage's, and the exports loaded there. These need Sage's own Python."""

import doctest
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import pytest

import quattern
from quattern import InputError

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
sage: Any = pytest.importorskip("sage.all")

TYPES = ["A1", "A4", "B1", "B2", "B4", "C1", "C2", "C3", "D2", "D3", "D5", "E6", "E7", "E8", "F4", "G2", "A2xB3xG2"]


def test_a_count_converts_by_the_name_of_the_variable() -> None:
    k = quattern.classes("B2", q=sage.ZZ(4)).total
    assert k is not None
    v, q = sage.QQ["v"].gen(), sage.QQ["q"].gen()
    assert (sage.QQ["v"](k).list(), sage.QQ["q"](k).list()) == ([1, 4, 5], [2, -6, 5])
    assert (k.to_sage().parent(), k.in_q().to_sage().parent()) == (v.parent(), q.parent())
    assert k == 5 * v**2 + 4 * v + 1 == k == 5 * q**2 - 6 * q + 2
    assert (k(sage.ZZ(4)), k(q), sage.latex(k)) == (58, 5 * q**2 - 6 * q + 2, "5v^{2} + 4v + 1")
    assert sage.QQ["v"](k / 2).leading_coefficient() == sage.QQ((5, 2))
    with pytest.raises(InputError, match="no variable of the ring"):
        sage.QQ["x"](k)
    with pytest.raises(InputError, match="no variable of the ring"):
        sage.QQ["v"](quattern.kl("A3", y=[2], x=[2, 1, 3, 2]).P)


def test_arithmetic_with_sage_numbers_gives_a_count() -> None:
    two, k = sage.ZZ(2), quattern.v
    assert [own(4) for own in [two * k, k * two, k**two, two - k, k / two + 1 / two]] == [6, 6, 9, -1, 2]


@pytest.mark.parametrize("name", TYPES)
def test_a_cartan_type_keeps_its_nodes(name: str) -> None:
    kind = sage.CartanType(name)
    reversed_nodes = kind.relabel(dict(zip(kind.index_set(), reversed(kind.index_set()))))
    for own in [kind, kind.dual(), reversed_nodes, kind.cartan_matrix(), kind.dynkin_diagram()]:
        theirs = sage.RootSystem(own).root_lattice().positive_roots()
        ours = sorted(root.coefficients for root in quattern.roots(own).roots)
        assert ours == sorted([root[node] for node in range(1, kind.rank() + 1)] for root in theirs)


@pytest.mark.parametrize(
    "name", [*TYPES[:-1], "H3", "H4", "I7", "A1~", "A3~", "B2~", "B3~", "C3~", "D4~", "E6~", "E7~", "E8~", "F4~", "G2~"]
)
def test_a_coxeter_type_keeps_its_nodes(name: str) -> None:
    kind = sage.CartanType(name)
    matrix = kind.coxeter_matrix()
    for s, t in product(kind.index_set(), repeat=2):
        # The order of st is the first k at which (st)^k reduces to nothing.
        orders = [k for k in range(1, 8) if quattern.kl(kind, y=[], x=[s, t] * k).x == []]
        assert (orders or [-1])[0] == matrix[s, t]


def test_polynomials_agree_with_those_of_sage() -> None:
    group, q = sage.WeylGroup("B3"), sage.QQ["q"].gen()
    theirs = sage.KazhdanLusztigPolynomial(group, sage.LaurentPolynomialRing(sage.QQ, "q").gen())
    x = group.from_reduced_word([2, 1, 3, 2, 3, 1, 2])
    for y in group:
        ours = quattern.kl(group, y=y, x=x, r=True)
        assert (ours.P(q), ours.R(q)) == (theirs.P(y, x), theirs.R(y, x))
    pair = quattern.kl("A2", y=[], x=sage.Permutation([2, 3, 1]))
    assert pair.x == sage.Permutation([2, 3, 1]).reduced_word() == [1, 2]


def test_cells_agree_with_those_of_sage() -> None:
    group = sage.CoxeterGroup("A3")
    for side in ["left", "right"]:
        cells = quattern.cells(group, side=side).cells  # type: ignore[arg-type]
        ours = {frozenset(map(group.from_reduced_word, cell)) for cell in cells}
        assert ours == set(map(frozenset, group.kazhdan_lusztig_cells(side)))


def test_the_example_of_the_manual() -> None:
    from sage.repl.preparse import preparse

    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    block = page.partition("```text\n")[2].partition("```")[0]
    lines = [f">>> {preparse(line[6:])}" if line.startswith("sage: ") else line for line in block.splitlines()]
    examples = doctest.DocTestParser().get_doctest("\n".join(lines), dict(vars(sage)), "Sage", None, 0)
    assert tuple(doctest.DocTestRunner().run(examples)) == (0, 5)


def test_posets_and_graphs() -> None:
    def total(group: Any) -> "quattern.Count | None":
        return quattern.characters(group).total

    assert total(sage.posets.ChainPoset(5)) == total("A4")
    assert total(sage.Poset({"path": [(1, 2)], (1, 2): [-1], "no": []})) == total("A2")
    assert total(sage.posets.DivisorLattice(12)) == total("poset a < b < c < f, a < d < e < f, b < e")
    assert quattern.roots(sage.Poset({"a": ["b1"]})).roots[0].label == "(a, b1)"
    assert total(sage.graphs.Grid2dGraph(2, 2)) == total("graph 1-2-3-4-1")
    assert total(sage.Graph({0: [1], 2: []})) == total("A2xA1")


REFUSED: list[Callable[[], object]] = [
    lambda: quattern.classes(sage.CartanType("A2~")),
    lambda: quattern.classes(sage.CartanType("H3")),
    lambda: quattern.classes(sage.WeylGroup("A2")),
    lambda: quattern.classes(sage.CartanType("B3"), labelling="chevie"),
    lambda: quattern.classes(sage.CartanType("A2").relabel({1: 2, 2: 3})),
    lambda: quattern.classes(sage.DiGraph({1: [2]})),
    lambda: quattern.classes(sage.Graph([(1, 1), (1, 2)], loops=True)),
    lambda: quattern.classes(sage.Graph([(1, 2), (1, 2)], multiedges=True)),
    lambda: quattern.classes("B2", q=sage.QQ((9, 2))),
    lambda: quattern.characters("B2", antichain=sage.RootSystem("B2").root_lattice().highest_root()),
    lambda: quattern.lusztig("B2", p=5, weight=4 * sage.RootSystem("B2").ambient_space().fundamental_weight(2)),
    lambda: quattern.kl(sage.CartanType(["A", 4, 2]), x=[1]),
    lambda: quattern.kl("H3", x=sage.CoxeterGroup("H3").from_reduced_word([1, 2])),
    lambda: quattern.kl("A3", x=sage.Permutation([2, 1, 3])),
]


@pytest.mark.parametrize("call", REFUSED)
def test_what_could_be_misread_is_refused(call: Callable[[], object]) -> None:
    with pytest.raises(InputError):
        call()


def loaded(result: quattern.Result) -> Any:
    """With Sage's preparser and without it, which must agree."""
    from sage.repl.load import load

    values = []
    for path in [Path("result.sage"), Path("result.py")]:
        path.write_text(result.format("sage"), encoding="utf-8")
        names = dict(vars(sage))
        load(str(path), names)
        values.append(names["result"])
    assert values[0] == values[1]
    return values[0]


def test_the_exports_load() -> None:
    characters = quattern.characters("F4", p=3, families=True)
    assert characters.total == loaded(characters)["total"]
    assert characters.total == sum(family["count"] for family in loaded(characters)["families"])
    assert "total" not in loaded(quattern.classes("D5", without="linear"))
    table = loaded(quattern.characters("A2", q=3, table=True))["table"]
    assert sum(abs(value) ** 2 for character in table["characters"] for value in character["values"][-1:]) == 9
    assert loaded(quattern.roots("G2", commutators=True))["roots"][-1]["coefficients"] == [3, 2]

    pair = loaded(quattern.kl("A3", y=[2], x=[2, 1, 3, 2], r=True, inverse=True))
    assert [pair[name] for name in ["P", "m", "mu", "R", "Q"]] == [[1, 1], [0, 1, 0, 1], 1, [-1, 3, -3, 1], [1, 1]]
    assert len(loaded(quattern.kl("A3", x=[2, 1, 3, 2]))["terms"]) == 14
    assert loaded(quattern.kl("F4", all=True))["max_coefficient"] == 12
    assert loaded(quattern.cells("A3", one_line=True))["cells"] == quattern.cells("A3").cells

    assert loaded(quattern.lusztig("A5", list=True))["max_h1"] == 3
    simple = quattern.lusztig("F4", weight="p-2, p-2, p-2, 9", p=59)
    fields = loaded(simple)
    assert sage.QQ["p"](fields["dimension"])(59) == fields["dimension_at_p"] == simple.dimension_at_p
    assert fields["delta"] == sage.QQ(simple.delta) == 830 / sage.ZZ(simple.dimension_at_p + 52)
