"""Families of classes and of characters, which are derived as they are asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from operator import index
from typing import Any, Generic, SupportsIndex, TypeVar

from ._polynomial import Count
from ._records import Field, Scoped, each, numbers, optional, plain, texts, whole
from ._scope import Scope


class Family(Scoped):
    """What families of classes and of characters have in common."""

    def __init__(self, fields: dict[str, Any], variable: str, scope: Scope) -> None:
        """The scope is that of its list."""
        super().__init__(fields, variable, scope)
        left_out = [*scope.left_out, *self.except_primes]
        self._scope = Scope(self.only_prime or scope.p, left_out).within(fields.get("case"))

    @property
    def count(self) -> Count:
        """The number of its members."""
        return self._read_count(self._fields["count"])

    def holds_at(self, q: SupportsIndex) -> bool:
        """Whether it is among the families for this prime power. A few are listed for only some."""
        return index(q) > 1 and self._scope.objection(index(q)) is None

    conditions = Field(texts, "Those on its parameters, such as `a5*a6 - a2*a9 != 0`.")
    except_primes = Field(each(whole), "At these primes it is not in the list, and other families replace it.")
    only_prime = Field(optional(whole), "If this is not None, it is in the list at that prime alone.")

    @property
    def case(self) -> tuple[int, list[int]] | None:
        """If this is not None, it is in the list only where q has one of these residues modulo this number."""
        case = self._fields.get("case")
        return (case["modulus"], list(case["residues"])) if case else None


class ClassFamily(Family):
    """Representatives of classes, one for each value of its parameters. Each a is in F_q^×, and each b in F_q."""

    representative = Field(str, "Such as `a1*e1 + a4*e4`, or `x1(a1)*x4(b4)` at a bad prime.")
    support = Field(numbers, "The roots that occur in the representative.")
    coefficients = Field(texts, "The coefficient of each of those roots.")
    centraliser = Field(int, "The d for which a centraliser has order q^d p^e.")
    size = Field(int, "The d for which a class has q^d / p^e elements.")

    @property
    def centraliser_p(self) -> int:
        """That e, which is 0 at a good prime."""
        return int(self._fields.get("centraliser_p", 0))

    @property
    def average(self) -> int | None:
        """If this is some k, then `count` / q^k is only the average of its size over the choices at a bad prime."""
        return optional(int)(self._fields.get("average"))


class CharacterFamily(Family):
    """Characters that are induced over the arms A and I, and inflated over K and the legs J."""

    label = Field(str, "Such as `chi^{a12}_{b2,b3}`, with each a in F_q^× and each b in F_q.")
    degree = Field(int, "The d for which the degree is q^d p^e.")
    degree_p = Field(int, "That e, which is 0 at a good prime.")
    antichain = Field(optional(numbers), "The maximal roots outside the kernel, or None if those vary.")
    S = Field(numbers, "The roots of its core.")
    Z = Field(numbers, "The central roots on whose subgroups it is not trivial.")
    A = Field(numbers, "The arms outside the core.")
    L = Field(numbers, "The legs outside the core.")
    K = Field(numbers, "The roots over which it is inflated to reach the core.")
    I = Field(numbers, "The arms inside the core.")  # noqa: E741
    J = Field(numbers, "The legs inside the core.")
    generators = Field(each(plain), "The linear character that is induced, by its `value` on each `element`.")
    functional = Field(optional(str), "For a family from the orbit method, a functional in each orbit.")


F = TypeVar("F")


class Families(Generic[F]):
    """A list that is never held whole. Each iteration derives its entries anew, a few ahead of their use."""

    def __init__(self, entries: Callable[[], Iterator[F]]) -> None:
        self._entries = entries

    def __iter__(self) -> Iterator[F]:
        return self._entries()

    def __repr__(self) -> str:
        return "<derived as you iterate; list(…) gives them all>"
