"""The values of q for which a count is proved."""

from __future__ import annotations

from collections.abc import Sequence
from math import log
from typing import Any, NamedTuple

from ._native import digits


class Scope(NamedTuple):
    """The powers of `p`, or else of any prime, that have one of some residues and no factor that is `left_out`."""

    p: int | None
    left_out: Sequence[int]
    modulus: int = 1
    residues: Sequence[int] = (0,)

    def within(self, case: dict[str, Any] | None) -> Scope:
        """Only those of a case, as JSON has it."""
        return self._replace(modulus=case["modulus"], residues=case["residues"]) if case else self

    def objection(self, q: int) -> str | None:
        """Why the count does not cover a q > 1. It may miss that q is no prime power at all."""
        if self.p is not None and not _is_power(q, self.p):
            return f"it is for the powers of p = {digits(self.p)}"
        for p in self.left_out:
            if q % p == 0:
                return f"it leaves out p = {p}, which needs a run with `p={p}`"
        if q % self.modulus not in self.residues:
            return f"it is for another residue of q modulo {self.modulus}"
        return None


def _is_power(q: int, p: int) -> bool:
    exponent: int = round(log(q, p))
    return bool(p**exponent == q)
