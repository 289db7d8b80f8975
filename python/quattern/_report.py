"""The result of `classes`, `characters`, `count` and `merge`.

JSON has a `total` even where that covers only the resolved families. Here such numbers are only in `resolved`.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any, Generic, TypeVar

from . import _calls
from ._families import CharacterFamily, ClassFamily, Families, Family
from ._formulas import Formula, Name
from ._native import InputError, Outcome
from ._polynomial import Count
from ._records import Field, Record, Scoped, TypesetResult, each, numbers, optional, plain, texts, whole
from ._scope import Scope
from ._types import Progress

F = TypeVar("F", bound=Family)

MAX_REASONS = 10


class Part(Scoped):
    """The classes with one order of the centraliser, or the characters of one degree. That is q^d p^e."""

    q_exponent = Field(int, "The d.", "q")
    p_exponent = Field(int, "The e, which is 0 at a good prime.", "p")

    @property
    def count(self) -> Count:
        """How many there are."""
        return self._read_count(self._fields["count"])


class _Numbers(Scoped):
    """A total and its parts, which hold for some values of q."""

    @property
    def total(self) -> Count | None:
        """None if the cases differ in it, or with `max_degree`."""
        return optional(self._read_count)(self._fields["total"])

    @property
    def parts(self) -> list[Part] | None:
        """None if the cases differ in them, or if only a total was counted."""
        return optional(each(lambda part: Part(part, self._variable, self._scope)))(self._fields.get("parts"))


class Case(_Numbers):
    """The numbers for the q with some residues."""

    modulus = Field(int, "That of the residues.")
    residues = Field(numbers, "Those of q.")


class Resolved(_Numbers, Generic[F]):
    """The numbers of the families that the rules have finished. **They need not be all.**"""

    def __init__(self, fields: dict[str, Any], variable: str, scope: Scope, families: Families[F]) -> None:
        super().__init__(fields, variable, scope)
        #: Those families.
        self.families = families

    @property
    def cases(self) -> list[Case]:
        """Where the numbers depend on q modulo something, those for each case."""
        return [Case(case, self._variable, self._scope.within(case)) for case in self._fields.get("cases", [])]


class AtQ(Record):
    """The numbers at the q that was given."""

    def __init__(self, fields: dict[str, Any], p: int) -> None:
        super().__init__(fields)
        self._p = p

    q = Field(whole, "The order of the field.")
    total = Field(optional(whole), "The number of classes, characters or solutions; None with `max_degree`.")

    @property
    def parts(self) -> dict[int, int] | None:
        """The number for each order of the centraliser, or for each degree; None if only a total was counted."""
        if "parts" not in self._fields:
            return None
        return {self._p ** part["log_p"]: whole(part["count"]) for part in self._fields["parts"]}


class Unresolved(Record):
    """A family, a core or a system of conditions that the rules could not finish."""

    reason = Field(str, "Why, as a sentence.")
    kind = Field(str, "Why, as a word for programs, such as `no_rule`.")
    representative = Field(str, "Only a family of classes has one.")
    conditions = Field(texts, "A core has none.")
    antichain = Field(optional(numbers), "Only a core has one.")
    S = Field(numbers, "Only a core has these roots.")
    Z = Field(numbers, "Only a core has these central roots.")


class Report(TypesetResult, Generic[F]):
    """What a count has proved, under which assumptions, and what it has left open.

    Unless it is `complete`, its `total`, `parts`, `cases`, `at_q` and `families` are all None, and it is false.
    """

    def __init__(self, outcome: Outcome, progress: Progress, is_listing: bool, in_q: bool) -> None:
        super().__init__(outcome, progress)
        self._is_listing, self._in_q = is_listing, in_q

    complete = Field(bool, "Whether nothing is left unresolved, or to other shards.")
    type = Field(str, "The name of the group. A system of conditions has none.")
    variables = Field(texts, "Only a system of conditions has these.")
    p = Field(optional(whole), "The characteristic, or None for all good primes at once.")
    excluded_primes = Field(each(whole), "The good primes for which a run over all primes is not proved.")
    assumes = Field(texts, "Your rules that fired. The result is a theorem only if they are sound.")
    unresolved = Field(each(Unresolved), "What the rules could not finish.")
    cores = Field(plain, "With `cores=True`: the numbers of `antichains`, `abelian` and `nonabelian` cores.")
    table = Field(plain, "With `table=True`: the `classes`, and the `characters` with their `values`.")

    @property
    def bad_primes(self) -> list[int]:
        """Those of the group. A run over all primes says nothing of them."""
        return self._outcome.bad_primes()

    @property
    def open_degrees(self) -> list[int] | None:
        """The d for which `resolved` may lack characters of degree q^d. None means that any number may."""
        return optional(numbers)(self._fields.get("open_degrees", [] if self._is_symbolic else None))

    @property
    def counted_at_q(self) -> int | None:
        """If the result rests on a direct count, and so has only `at_q`, the number of families in that count."""
        return optional(int)(self._fields.get("counted_at_q"))

    @property
    def total(self) -> Count | None:
        """The number of classes, characters or solutions, if it is proved to be one polynomial."""
        return self._polynomials().total if self._is_symbolic else None

    @property
    def parts(self) -> list[Part] | None:
        """The numbers by order of the centraliser or by degree, if each is proved to be one polynomial."""
        return self._polynomials().parts if self._is_symbolic else None

    @property
    def cases(self) -> list[Case] | None:
        """The numbers for each class of residues of q. The list is empty unless they depend on that."""
        return self._polynomials().cases if self._is_symbolic else None

    @property
    def formula(self) -> Formula | None:
        """The exact total, if the result is incomplete or has many cases. See its `is_explicit`."""
        fields = self._fields.get("formula")
        return None if fields is None else Formula(fields, *self._notation, self.names)

    @property
    def formulas(self) -> dict[tuple[int, int], Formula] | None:
        """The same for each part, by the d and the e of its order or degree q^d p^e."""
        parts = self._fields.get("cases", [self._fields])[0].get("parts")
        if parts is None or "names" not in self._fields:
            return None
        (variable, scope), names = self._notation, self.names

        def formula(part: dict[str, Any]) -> Formula:
            proved = [p for p, exponents in self.excluded_parts.items() if part["q"] not in exponents]
            own = scope._replace(left_out=[p for p in scope.left_out if p not in proved])
            return Formula(part["formula"], variable, own, names)

        return {(part["q"], part["p"]): formula(part) for part in parts}

    @property
    def names(self) -> list[Name]:
        """What the factors in those formulas stand for."""
        return each(Name)(self._fields.get("names", []))

    @property
    def excluded_parts(self) -> dict[int, list[int]]:
        """For each excluded prime that leaves some parts proved, the exponents of q in the others."""
        return {whole(own["prime"]): numbers(own["exponents"]) for own in self._fields.get("excluded_parts", [])}

    @property
    def at_q(self) -> AtQ | None:
        """The numbers at the q that was given, if they are complete."""
        if not self.complete or self.p is None or "at_q" not in self._fields:
            return None
        return AtQ(self._fields["at_q"], self.p)

    @property
    def families(self) -> Families[F] | None:
        """All the families of classes or characters, derived as you iterate. If a q was given, they are those for it.

        Unless the job had `families=True`, an iteration begins with that longer run, which checks them.
        """
        if not self._is_symbolic or self._fields["job"] == "count":
            return None
        return Families(partial(self._derive_families, needs_all=True))

    @property
    def resolved(self) -> Resolved[F] | None:
        """What the rules have finished, which need not be all. None if they were skipped."""
        return self._polynomials() if self._fields.get("resolved", True) else None

    def in_q(self) -> Report[F]:
        """The same result, with its polynomials written in q. Nothing is counted again."""
        return Report(self._outcome, self._progress, self._is_listing, in_q=True)

    def in_v(self) -> Report[F]:
        """The same result, with its polynomials written in v = q - 1."""
        return Report(self._outcome, self._progress, self._is_listing, in_q=False)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of the command, with any families. As there, an incomplete result has a partial `total`."""
        fields = super().to_dict()
        if self._is_listing:
            fields["families"] = list(_calls.values(self._outcome.listed(), self._progress))
        return fields

    @property
    def _is_symbolic(self) -> bool:
        """Whether its polynomials count everything."""
        return self.complete and self.counted_at_q is None

    @property
    def _notation(self) -> tuple[str, Scope]:
        return "q" if self._in_q else "v", Scope(self.p, [] if self.p else self.bad_primes + self.excluded_primes)

    def _polynomials(self) -> Resolved[F]:
        families = Families(partial(self._derive_families, needs_all=False))
        return Resolved(self._fields.get("resolved", self._fields), *self._notation, families)

    def _derive_families(self, needs_all: bool) -> Iterator[Any]:
        listing = self
        if not self._is_listing:
            outcome = _calls.value(self._outcome.with_families(), self._progress)
            listing = Report(outcome, self._progress, is_listing=True, in_q=self._in_q)
        # A list keeps every parameter, and so can get stuck where the count does not.
        if needs_all and not listing.complete:
            raise InputError("the count is complete, but its list of families is not; `families=True` shows why")
        if lost := sorted(set(listing.excluded_primes) - set(self.excluded_primes)):
            _calls.warn(f"the list of families is not proved for p = {', '.join(map(str, lost))}")
        kind = ClassFamily if self._fields["job"] == "classes" else CharacterFamily
        notation, order = listing._notation, optional(whole)(self._fields.get("at_q", {}).get("q"))
        for fields in _calls.values(listing._outcome.listed(), self._progress):
            family = kind(fields, *notation)
            if order is None or family.holds_at(order):
                yield family

    def __bool__(self) -> bool:
        return self.complete

    def __repr__(self) -> str:
        if shard := self._fields.get("shard"):
            part = f"shard {shard['index']} of {shard['of']}"
            return f"Incomplete: this is {part}. Save its format('json'), and `merge` it with the others."
        text = super().__repr__()
        # The reasons come last, and may have been cut off.
        missing = sorted(reason for reason in {own.reason for own in self.unresolved} if reason not in text)
        return "\n".join([text, *(f"Unresolved, because {reason}." for reason in missing[:MAX_REASONS])])

    def _repr_html_(self) -> str | None:
        return None if "shard" in self._fields else super()._repr_html_()
