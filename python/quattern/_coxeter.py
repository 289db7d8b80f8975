"""The jobs on Coxeter groups, and their results."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from . import _calls
from ._arguments import run
from ._families import Families
from ._polynomial import Polynomial, number
from ._records import Field, Record, TypesetResult, each, numbers, optional, plain, texts, whole
from ._types import Element, Group, Integer, Labelling, Nodes, Order, Path, Progress


def _polynomial_in(variable: str) -> Callable[[list[str]], Polynomial]:
    return lambda decimals: Polynomial(map(number, decimals), variable)


@lru_cache(maxsize=4096)
def _shared(coefficients: tuple[int, ...]) -> Polynomial:
    """Most of the pairs of a group have one of a few polynomials."""
    return Polynomial(coefficients, "q")


class Term(Record):
    """An element y, and its polynomials with the x of the job."""

    y = Field(numbers, "Its reduced word.")
    y_permutation = Field(numbers, "With `one_line=True`: its values.")
    P = Field(_polynomial_in("q"), "The classical polynomial, for a given y.")
    m = Field(_polynomial_in("v"), "For a given y: v^d P(1/v²), with d = l(x) - l(y). This v is not q - 1.")
    mu = Field(whole, "For a given y: the coefficient of v in m.")


class KazhdanLusztigReport(TypesetResult, Term):
    """One polynomial, the `terms` of one basis element, or figures for all the polynomials."""

    x = Field(numbers, "The reduced word of x, if one was given.")
    x_permutation = Field(numbers, "With `one_line=True`: its values.")
    R = Field(_polynomial_in("q"), "With `r=True`: the R-polynomial.")
    Q = Field(_polynomial_in("q"), "With `inverse=True`: the inverse polynomial.")
    terms = Field(each(Term), "For an x without a y: each y whose polynomial is not 0.")
    elements = Field(int, "With `all=True`: the number of elements, or of cosets.")
    distinct = Field(int, "With `all=True`: the number of distinct polynomials other than 0.")
    max_coefficient = Field(whole, "With `all=True`: the largest coefficient.")
    max_mu = Field(whole, "With `all=True`: the largest μ.")

    @property
    def pairs(self) -> Families[tuple[list[int], list[int], Polynomial]]:
        """With `all=True`: each y and x with their P, unless that is 0, found as you iterate."""
        if "distinct" not in self._fields:
            raise AttributeError("only a result with `all=True` has `pairs`")
        return Families(self._pairs)

    def _pairs(self) -> Iterator[tuple[list[int], list[int], Polynomial]]:
        for y, x, coefficients in _calls.values(self._outcome.listed(), self._progress):
            yield y, x, _shared(tuple(coefficients))


class CellsReport(TypesetResult):
    """The cells of a finite Coxeter group. `format("dot")` draws their W-graphs."""

    side = Field(str, "`left`, `right` or `two-sided`.")
    cells = Field(each(each(numbers)), "Each as the reduced words of its elements.")
    permutations = Field(each(each(numbers)), "With `one_line=True`: the same as permutations.")
    graphs = Field(each(plain), "For each cell: its `left_descents`, `right_descents` and `edges`.")


class Alcove(Record):
    """An element x of the affine Weyl group."""

    x = Field(numbers, "Its reduced word.")
    weight = Field(texts, "The coordinates of x·0, such as `2p-5`.")
    restricted = Field(bool, "Whether that weight is p-restricted.")
    h1 = Field(whole, "For a restricted weight: dim H¹.")


class Multiple(Record):
    """A term of a sum of Weyl characters."""

    weight = Field(texts, "The highest weight.")
    multiplicity = Field(whole, "It may be negative.")


class LusztigReport(TypesetResult):
    """What Lusztig's character formula gives. **All but the sizes holds only under the `hypotheses`.**"""

    hypotheses = Field(texts, "The sentences that say for which p it holds.")
    p = Field(optional(whole), "The prime, if one was given.")
    coxeter_number = Field(int, "That of the type.")
    restricted = Field(int, "Without a weight: |B|, the number of restricted weights x·0.")
    below = Field(int, "Without a weight: |B≤|, the size of the interval below the longest of them.")
    max_length = Field(int, "Without a weight: the length of that element.")
    max_h1 = Field(whole, "Without a weight or `sizes=True`: the largest dim H¹.")
    nonzero_h1 = Field(int, "Without a weight or `sizes=True`: for how many weights H¹ is not 0.")
    maximal = Field(each(Alcove), "Without a weight or `sizes=True`: those with the largest H¹.")
    alcoves = Field(each(Alcove), "With `list=True`: the elements of B≤.")
    x = Field(numbers, "With a weight: the word of the x for which that is x·0.")
    weight = Field(texts, "With a weight: its coordinates.")
    h1 = Field(whole, "With a weight: dim H¹.")
    dimension = Field(_polynomial_in("p"), "With a weight: the dimension of its simple module.")
    dimension_at_p = Field(whole, "With a weight and a prime: that dimension.")
    delta = Field(lambda text: Fraction(number(text)), "If H¹ is large enough: the δ against Wall's conjecture.")
    character = Field(each(Multiple), "With a weight: the character of its simple module.")


def kl(
    group: Group,
    *,
    y: Element | None = None,
    x: Element | None = None,
    r: bool = False,
    inverse: bool = False,
    all: bool = False,
    parabolic: Nodes | None = None,
    module: Literal["spherical", "antispherical"] | None = None,
    cosets: Literal["left", "right"] | None = None,
    one_line: bool = False,
    labelling: Labelling = "bourbaki",
    memory: Order | None = None,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> KazhdanLusztigReport:
    """Computes Kazhdan-Lusztig polynomials: that of y and x, all those of x, or all those of the group.

    >>> result = kl("A3", y=[2], x=[2, 1, 3, 2])
    >>> result.P, result.m, result.mu
    (q + 1, v³ + v, 1)

    Args:
        group: A type such as "E6", "H4", "I2(7)" or "A2~"; the path or the text of a `.roots` file; or a
            `CartanType`, Coxeter matrix or Coxeter group of Sage.
        y: The lower element.
        x: The upper one. An element is a word as a list of nodes, "w0", a permutation such as "perm:3412", or
            a `Permutation` or an element of that group in Sage.
        r: Also give the R-polynomial of y and x.
        inverse: Also give their inverse polynomial Q.
        all: Compute every polynomial of a finite group. The `pairs` of the result list them.
        parabolic: The nodes J. Then x and y must be the shortest elements of their cosets.
        module: On a coset that it fixes, C_s acts by v + 1/v in the spherical one, the default, and by 0 in the other.
        cosets: The left ones are xW_J, and the right ones, the default, W_J x.
        one_line: In type A, write the elements as permutations too, as is done if one is given so.

    The other arguments are as for `classes`.
    """
    return KazhdanLusztigReport(run("kl", locals()), progress)


def cells(
    group: Group,
    *,
    side: Literal["left", "right", "two-sided"] = "left",
    one_line: bool = False,
    labelling: Labelling = "bourbaki",
    memory: Order | None = None,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> CellsReport:
    """Finds the Kazhdan-Lusztig cells of a finite Coxeter group, with their W-graphs.

    >>> cells("A2").cells
    [[[]], [[1], [2, 1]], [[2], [1, 2]], [[1, 2, 1]]]

    The arguments other than `side` are as for `kl`.
    """
    return CellsReport(run("cells", locals()), progress)


def lusztig(
    group: Group,
    *,
    weight: str | Sequence[str | Integer] | None = None,
    sizes: bool = False,
    list: bool = False,
    p: Order | None = None,
    scratch: Path | None = None,
    labelling: Labelling = "bourbaki",
    memory: Order | None = None,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> LusztigReport:
    """Evaluates Lusztig's character formula for an irreducible type, and finds the largest first cohomology.

    >>> lusztig("A5").max_h1
    3
    >>> lusztig("A2", weight="p-2, p-2").dimension
    p³ - 3p² + 3p - 2

    Args:
        weight: Give the character, the dimension and H¹ of the one simple module with this weight.
        sizes: Give only the sizes of B and B≤, and the greatest length.
        list: List B≤, with the weights and H¹ of B.
        p: Also evaluate at this prime, which is at least the Coxeter number.
        scratch: Keep the tables for H¹ in this folder, and resume from them.

    The other arguments are as for `classes`.
    """
    return LusztigReport(run("lusztig", locals()), progress)
