"""How each keyword is read. It has one meaning in all the functions, so one table serves them."""

from __future__ import annotations

import os
from collections.abc import Callable
from operator import index
from typing import Any

from . import _calls, _groups
from ._native import InputError, digits

# It raises TypeError or ValueError for a value that is not as the text says.
Reader = tuple[Callable[[Any], Any], str]


def _natural(value: Any, least: int = 0) -> int:
    if isinstance(value, bool) or not least <= index(value) < 2**32:
        raise ValueError
    return index(value)


def _flag(value: Any) -> bool:
    if value not in (False, True):
        raise TypeError
    return bool(value)


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError
    return value


def _order(value: Any) -> str:
    return value if isinstance(value, str) else digits(index(value))


def _steps(value: Any) -> float:
    if not 0 <= float(value) < float("inf"):
        raise ValueError
    return float(value)


def _shard(value: Any) -> tuple[int, int]:
    part, parts = map(int, value.split("/")) if isinstance(value, str) else value
    return _natural(part), _natural(parts)


def several(value: Any) -> list[Any]:
    """One value may stand for a list of one."""
    return list(value) if isinstance(value, (list, tuple, range)) else [value]


def _numbers(value: Any) -> str | list[int]:
    if isinstance(value, str):
        return value
    return [_natural(item) for item in (sorted(value) if isinstance(value, (set, frozenset)) else several(value))]


def _roots(value: Any) -> str | list[int]:
    items = several(value)
    if any(isinstance(item, (str, list, tuple)) for item in items):
        return ",".join(map(_written_root, items))
    roots = _numbers(value)
    # Both of these look like the coefficients of one root, of which none is greater than 6.
    if len(set(roots)) < len(roots):
        raise InputError(f"{roots} has a root twice; for the one root with these coefficients, write [{tuple(roots)}]")
    if isinstance(value, tuple) and len(value) > 1 and max(value) <= 6:
        _calls.warn(f"{value} is read as the roots {roots}; for the one root with these coefficients, write [{value}]")
    return roots


def _written_root(root: Any) -> str:
    if isinstance(root, (list, tuple)):
        return f"({','.join(str(_natural(entry)) for entry in root)})"
    return root if isinstance(root, str) else str(_natural(root))


def _word(value: Any) -> str | list[int]:
    if not isinstance(value, (str, list, tuple, range)):
        raise TypeError
    return _numbers(value)


def _weight(value: Any) -> str:
    # A weight of Sage's prints its coordinates in a basis of its own.
    if not isinstance(value, (str, list, tuple)):
        value = index(value)
    return ",".join(map(str, several(value)))


def _list_of(convert: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    return lambda value: [convert(item) for item in several(value)]


def _some(convert: Callable[[Any], list[Any]]) -> Callable[[Any], list[Any]]:
    """An empty list would be taken for no choice, or would make a check pass."""

    def read_some(value: Any) -> list[Any]:
        if not several(value):
            raise ValueError
        return convert(value)

    return read_some


def _joined(value: Any) -> str:
    return ", ".join(_list_of(_text)(value))


def _choice(*names: str) -> Reader:
    return lambda value: names[names.index(value)], " or ".join(map(repr, names))


_FLAG: Reader = _flag, "True or False"
_NATURAL: Reader = _natural, "an integer from 0 up, below 2^32"
_POSITIVE: Reader = lambda value: _natural(value, 1), "a positive integer below 2^32"
_PATH: Reader = os.fsdecode, "a path"
_PATHS: Reader = _list_of(os.fsdecode), "a path or a list of paths"
_NAMES: Reader = _list_of(_text), "a name or a list of names"
_NODES: Reader = _numbers, "a list of nodes"
ROOTS: Reader = _roots, "a list of numbers, texts and Python's tuples, such as [5, 'a1+a2', (0, 1, 2, 0)]"
_WORD: Reader = _word, "a word such as [2, 1, 3, 2], or a text such as 'w0' or 'perm:3412'"
_GROUP = "a type such as 'F4', a .roots file or its text, a Cartan matrix, or a CartanType, Poset or Graph of Sage"
_RULES = "the path or the text of a .rules file, or a list of those"

READERS: dict[str, Reader] = {
    "group": (_groups.group, _GROUP),
    "on": (_some(_list_of(_groups.group)), "a type, a saved family or some conditions, or a list of those"),
    "labelling": _choice("bourbaki", "chevie"),
    "rules": (lambda value: _groups.rules(several(value), "rules"), _RULES),
    "added": (_some(lambda value: _groups.rules(several(value), "added")), _RULES),
    "p": (_order, "a prime"),
    "q": (_order, "a prime power, such as 25 or '5^2'"),
    "budget": (_steps, "a number of steps, such as 1e12"),
    "memory": (_order, "a number of bytes, or a size such as '500M' or '8GB'"),
    "shard": (_shard, "a part and the number of parts, such as (3, 8)"),
    "conditions": (_joined, "a text such as 'a^2 = b, b != 0', or a list of texts"),
    "variables": (_joined, "a list of names"),
    "weight": (_weight, "the coefficients of the fundamental weights, such as 'p-2, 1' or ['p-2', 1]"),
    "module": _choice("spherical", "antispherical"),
    "cosets": _choice("right", "left"),
    "side": _choice("left", "right", "two-sided"),
    "only": _choice("classes", "characters"),
    "progress": (lambda value: value if callable(value) else _flag(value), "True, False or a function"),
    "of": _choice("classes", "characters", "count", "saved"),
    **dict.fromkeys(["x", "y"], _WORD),
    **dict.fromkeys(["radical", "parabolic"], _NODES),
    **dict.fromkeys(["pattern", "kernel", "within", "modulo", "acting", "antichain", "support"], ROOTS),
    **dict.fromkeys(["term", "max_degree", "family", "unresolved"], _NATURAL),
    **dict.fromkeys(["jobs", "effort", "sample"], _POSITIVE),
    **dict.fromkeys(["checkpoint", "scratch", "file", "save", "folder", "out"], _PATH),
    **dict.fromkeys(["retry", "files", "among"], _PATHS),
    **dict.fromkeys(["without", "names"], _NAMES),
    **dict.fromkeys(["families", "total_only", "cores", "table", "symbolic", "direct", "in_q", "greedy"], _FLAG),
    **dict.fromkeys(["commutators", "r", "inverse", "all", "one_line", "sizes", "list", "counts_only"], _FLAG),
}


def read(job: str, name: str, value: Any, group: _groups.Source | None) -> Any:
    """The value as the `Request` has it. An element of Sage's is read in the `group` of the job."""
    convert, expected = READERS[name]
    try:
        if name == "only" and job == "tables":
            convert, expected = _some(_NAMES[0]), _NAMES[1]
        elif name == "group" and job in ("kl", "cells"):
            return _groups.group(value, is_coxeter=True)
        elif READERS[name] is _WORD and _groups.is_of_sage(value):
            from . import _sage

            return _sage.element(value, group)
        return convert(value)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"`{name}` takes {expected}, and not {value!r:.200}") from None
