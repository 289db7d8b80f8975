"""Sage's types, posets, graphs and elements, in the library's terms. Only an object of Sage's brings this in.

A node keeps the number that Sage gives it. Where the library would have to number it otherwise, it is refused.
"""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Integral
from typing import Any

from sage.categories.coxeter_groups import CoxeterGroups
from sage.combinat.permutation import Permutation
from sage.combinat.posets.posets import FinitePoset
from sage.combinat.root_system import cartan_type, type_reducible
from sage.combinat.root_system.coxeter_type import CoxeterType, CoxeterTypeFromCartanType
from sage.combinat.root_system.root_system import RootSystem
from sage.graphs.graph import Graph
from sage.structure.element import Matrix

from ._calls import tell
from ._groups import Source, cartan_matrix, written
from ._native import InputError


def group(value: Any) -> Source:
    """A unipotent group."""
    if isinstance(value, RootSystem):
        value = value.cartan_type()
    if isinstance(value, cartan_type.CartanType_abstract):
        if not (value.is_finite() and value.is_crystallographic()):
            raise InputError(f"this job needs a finite crystallographic type, and {value} is none")
        return _name(value) or cartan_matrix(_rows(value.cartan_matrix()))
    if isinstance(value, FinitePoset):
        return _text("poset", list(value), value.cover_relations(), " < ")
    if isinstance(value, Graph):
        if value.has_multiple_edges():
            raise InputError("the group of a graph has one commutator for two vertices, so an edge is single")
        return _text("graph", list(value), value.edge_iterator(labels=False), "-")
    if isinstance(value, Matrix):
        return cartan_matrix(value.rows())
    raise TypeError


def coxeter_group(value: Any) -> Source:
    if isinstance(value, RootSystem):
        value = value.cartan_type()
    if value in CoxeterGroups():
        value = value.coxeter_type()
    if isinstance(value, CoxeterTypeFromCartanType):
        value = value.cartan_type()
    if not isinstance(value, (cartan_type.CartanType_abstract, CoxeterType)):
        return group(value)
    if name := _name(value):
        return name
    # Sage has -1 for no relation. It numbers H3 and H4 from the other end, so they too go by their matrices.
    rows = _rows(value.coxeter_matrix())
    entries = ("inf" if entry < 0 else str(entry) for row in rows for entry in row)
    return {"name": "matrix", "text": "coxeter " + " ".join(entries)}


def element(value: Any, source: Source | None) -> str | list[int]:
    """An element of the Coxeter group that `source` names."""
    if isinstance(value, Permutation):
        return "perm:" + ",".join(map(str, value))
    if not hasattr(value, "reduced_word") or value.parent() not in CoxeterGroups():
        raise TypeError
    if coxeter_group(value.parent()) != source:
        raise InputError("an element of Sage's needs its own group as the type, so that their nodes agree")
    return [int(node) for node in value.reduced_word()]


def _name(kind: Any) -> str | None:
    """The name of a type whose nodes Sage numbers as Bourbaki does, with 0 for an affine one."""
    if isinstance(kind, cartan_type.CartanType_standard_untwisted_affine):
        return f"{kind.type()}{kind.rank() - 1}~"
    is_product = isinstance(kind, type_reducible.CartanType)
    factors = kind.component_types() if is_product else [kind]
    if all(isinstance(own, cartan_type.CartanType_standard_finite) and own.type() in "ABCDEFG" for own in factors):
        return "x".join(f"{own.type()}{own.rank()}" for own in factors)
    return None


def _rows(matrix: Any) -> list[list[Any]]:
    """Those of a matrix of a type, in the order of the nodes."""
    nodes = list(matrix.index_set())
    numbers = range(1, len(nodes) + 1)
    if set(nodes) != set(numbers):
        raise InputError(f"the nodes of this type must be 1 to {len(nodes)}; `relabel` them in Sage")
    entries = [list(row) for row in matrix]
    return [[entries[nodes.index(i)][nodes.index(j)] for j in numbers] for i in numbers]


def _text(head: str, points: list[Any], links: Iterable[Any], sign: str) -> Source:
    """A poset or a graph as a `.roots` file has it."""
    names = {point: str(point) for point in points}
    if not all(map(_is_name, points)):
        names = {point: str(number) for number, point in enumerate(points, 1)}
        tell(f"note: the points of the {head} are numbered from 1, in the order in which `list` gives them")
    items = [*names.values(), *(names[a] + sign + names[b] for a, b in links)]
    return written(head, f"{head} {', '.join(items)}")


def _is_name(point: Any) -> bool:
    """A natural number, or a letter with any digits. No keyword is one, and no two are spelled alike."""
    if isinstance(point, str):
        return point.isascii() and point[:1].isalpha() and (len(point) == 1 or point[1:].isdigit())
    return isinstance(point, Integral) and str(point).isdigit()
