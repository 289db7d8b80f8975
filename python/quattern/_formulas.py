"""Exact formulas for the numbers that are no polynomials in q."""

from __future__ import annotations

from collections.abc import Callable
from math import prod
from typing import Any, NamedTuple, SupportsIndex

from ._native import InputError, digits
from ._polynomial import Count, Number
from ._records import Field, Record, Scoped, each, texts, whole
from ._scope import Scope


class Name(Record):
    """A function of q that a formula depends on. Which attributes it has depends on its `kind`."""

    name = Field(str, "Such as `E1`.")
    kind = Field(str, "`character`, `roots`, `elliptic` or `variety`; or, for what is open, `core` or `unresolved`.")
    modulus = Field(int, "Only a character has one.")
    values = Field(each(whole), "Those of a character, from residue 0 up.")
    polynomial = Field(each(whole), "The coefficients of the one whose roots in F_q are counted, from degree 0 up.")
    weierstrass = Field(each(whole), "The a1, a2, a3, a4 and a6 of an elliptic curve, which stands for its trace.")
    conductor = Field(whole, "Only an elliptic curve has one.")
    variables = Field(texts, "Only a variety has these.")
    conditions = Field(str, "Those of a variety, as `count` reads them.")

    def __call__(self, q: SupportsIndex, /) -> int:
        """Its value at a prime power. Points are counted by `count`, within its budget."""
        order = q.__index__()
        if self.kind == "character":
            return self.values[order % self.modulus]
        if self.kind == "roots":
            return _points(" + ".join(f"({digits(c)})*x^{k}" for k, c in enumerate(self.polynomial)) + " = 0", order)
        if self.kind == "elliptic":
            equation = "y^2 + ({0})*x*y + ({2})*y = x^3 + ({1})*x^2 + ({3})*x + ({4})"
            return order - _points(equation.format(*map(digits, self.weierstrass)), order)
        if self.kind == "variety":
            return _points(self.conditions, order)
        raise InputError(f"{self.name} stands for what is unresolved, and has no value; run the job with `q={order}`")

    def _symbol(self, is_latex: bool) -> str:
        letters = self.name.rstrip("0123456789")
        symbol = self.name
        if is_latex:
            symbol = ("\\chi" if letters == "chi" else letters) + f"_{{{self.name[len(letters) :]}}}"
        return {"character": f"{symbol}(q)", "elliptic": f"a({symbol})"}.get(self.kind, symbol)


def _points(conditions: str, q: int) -> int:
    # That module makes reports, which have formulas.
    from ._counting import count

    numbers = count(conditions, q=q, progress=False).at_q
    if numbers is None or numbers.total is None:
        raise InputError(f"the solutions of {conditions} are too many to count at q = {digits(q)}")
    return numbers.total


class Term(NamedTuple):
    """A polynomial times some names."""

    coefficient: Count
    factors: list[Name]


class Formula(Scoped):
    """A polynomial, and some terms that are none. It is exact, and **its argument is q**.

    >>> from quattern import count
    >>> n = count("y^2 = x^3 - x", in_q=True).formula
    >>> n, n(13), n.names[0].conductor
    (q - a(E1), 7, 32)
    """

    def __init__(self, fields: dict[str, Any], variable: str, scope: Scope, names: list[Name]) -> None:
        super().__init__(fields, variable, scope)
        self._names = {name.name: name for name in names}

    @property
    def polynomial(self) -> Count:
        """The part that has no name in it."""
        return self._read_count(self._fields["polynomial"])

    @property
    def terms(self) -> list[Term]:
        """The rest."""
        return [
            Term(self._read_count(own["coefficient"]), [self._names[name] for name in own["factors"]])
            for own in self._fields["terms"]
        ]

    @property
    def names(self) -> list[Name]:
        """Those that its terms have, each once."""
        used = {name for own in self._fields["terms"] for name in own["factors"]}
        return [name for label, name in self._names.items() if label in used]

    @property
    def is_explicit(self) -> bool:
        """Whether none of its names stands for something that is unresolved."""
        return all(name.kind not in ("core", "unresolved") for name in self.names)

    def __call__(self, q: SupportsIndex, /) -> Number:
        """Its value at a prime power. It warns if that is one for which it is not proved."""
        values = {name.name: name(q) for name in self.names}
        terms = (
            Count(own.coefficients, own.variable) * prod(values[f.name] for f in names) for own, names in self.terms
        )
        # Only the polynomial keeps its scope, so that there is one warning.
        total = self.polynomial(q) + sum(terms, Count([]))(q)
        return total.numerator if total.denominator == 1 else total

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula):
            return NotImplemented
        return (self._fields, self.names) == (other._fields, other.names)

    def _spelled(self, spell: Callable[[Count], str], is_latex: bool) -> str:
        text = spell(self.polynomial) if self.polynomial else ""
        for coefficient, factors in self.terms:
            is_negative = coefficient.coefficients[-1] < 0
            size = -coefficient if is_negative else coefficient
            is_compound = sum(map(bool, size.coefficients)) > 1 or "/" in repr(size)
            scalar = [] if size == 1 else [f"({spell(size)})" if is_compound else spell(size)]
            signs = (" + ", " - ") if text else ("", "-")
            text += signs[is_negative] + " ".join([*scalar, *(name._symbol(is_latex) for name in factors)])
        return text or "0"

    def __repr__(self) -> str:
        return self._spelled(repr, is_latex=False)

    def latex(self) -> str:
        """As LaTeX, without dollar signs."""
        return self._spelled(Count.latex, is_latex=True)

    _latex_ = latex

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
