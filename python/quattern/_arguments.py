"""From the arguments of a function to the `Request` of `python/src/request.rs`.

A keyword has one meaning in all the functions, so one table says how each is read.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from operator import index
from typing import Any

from . import _calls, _groups
from ._native import InputError, Outcome, digits, start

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


def _several(value: Any) -> list[Any]:
    """One value may stand for a list of one."""
    return list(value) if isinstance(value, (list, tuple, range)) else [value]


def _numbers(value: Any) -> str | list[int]:
    if isinstance(value, str):
        return value
    return [_natural(item) for item in (sorted(value) if isinstance(value, (set, frozenset)) else _several(value))]


def _roots(value: Any) -> str | list[int]:
    items = _several(value)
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
    return ",".join(map(str, _several(value)))


def _list_of(read: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    return lambda value: [read(item) for item in _several(value)]


def _some(read: Callable[[Any], list[Any]]) -> Callable[[Any], list[Any]]:
    """An empty list would be taken for no choice, or would make a check pass."""

    def read_some(value: Any) -> list[Any]:
        if not _several(value):
            raise ValueError
        return read(value)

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
_ROOTS: Reader = _roots, "a list of numbers, texts and Python's tuples, such as [5, 'a1+a2', (0, 1, 2, 0)]"
_WORD: Reader = _word, "a word such as [2, 1, 3, 2], or a text such as 'w0' or 'perm:3412'"
_GROUP = "a type such as 'F4', a .roots file or its text, a Cartan matrix, or a CartanType, Poset or Graph of Sage"
_RULES = "the path or the text of a .rules file, or a list of those"

_READERS: dict[str, Reader] = {
    "group": (_groups.group, _GROUP),
    "on": (_some(_list_of(_groups.group)), "a type, a saved family or some conditions, or a list of those"),
    "labelling": _choice("bourbaki", "chevie"),
    "rules": (lambda value: _groups.rules(_several(value), "rules"), _RULES),
    "added": (_some(lambda value: _groups.rules(_several(value), "added")), _RULES),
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
    "of": _choice("classes", "characters", "count", "saved"),
    **dict.fromkeys(["x", "y"], _WORD),
    **dict.fromkeys(["radical", "parabolic"], _NODES),
    **dict.fromkeys(["pattern", "kernel", "within", "modulo", "acting", "antichain", "support"], _ROOTS),
    **dict.fromkeys(["term", "max_degree", "family", "unresolved"], _NATURAL),
    **dict.fromkeys(["jobs", "effort", "sample"], _POSITIVE),
    **dict.fromkeys(["checkpoint", "scratch", "file", "save", "folder", "out"], _PATH),
    **dict.fromkeys(["retry", "files", "among"], _PATHS),
    **dict.fromkeys(["without", "names"], _NAMES),
    **dict.fromkeys(["families", "total_only", "cores", "table", "symbolic", "direct", "in_q"], _FLAG),
    **dict.fromkeys(["commutators", "r", "inverse", "all", "one_line", "sizes", "list", "counts_only"], _FLAG),
}

# As on the command line: what cannot go together, what needs another keyword, and what is ignored without one.
_EXCLUDES = {
    "radical": ["pattern"],
    "term": ["within"],
    "direct": ["symbolic", "families"],
    "all": ["x", "y"],
    "weight": ["sizes", "list"],
    "sample": ["only"],
    "family": ["unresolved", "support"],
    "unresolved": ["support"],
}
_NEEDS = {"y": "x", "r": "y", "inverse": "y", "direct": "q", "among": "sample"}
_IS_FOR = {"budget": "q", "symbolic": "q", "module": "parabolic", "cosets": "parabolic"}


def run(job: str, arguments: dict[str, Any]) -> Outcome:
    """Runs a job on the arguments of its function. A keyword that is None or False has not been given."""
    progress = arguments.get("progress", False)
    if not callable(progress):
        _read("progress", progress, (_flag, "True, False or a function"))
    outcome: Outcome = _calls.value(start({"job": job, **_request(job, arguments)}), progress)
    return outcome


def _request(job: str, arguments: dict[str, Any]) -> dict[str, Any]:
    request: dict[str, Any] = {}
    for name, value in arguments.items():
        if value is None or name == "progress" or (value is False and _READERS[name] is _FLAG):
            continue
        reader = _READERS[name]
        if name == "only" and job == "tables":
            reader = (_some(_NAMES[0]), _NAMES[1])
        elif name == "group" and job in ("kl", "cells"):
            reader = (lambda group: _groups.group(group, is_coxeter=True), _GROUP)
        elif reader is _WORD and _groups.is_of_sage(value):
            from . import _sage

            reader = (lambda element: _sage.element(element, request.get("group")), reader[1])
        request[name] = _read(name, value, reader)
    _check_together(request, arguments)
    if job == "tables":
        request["names"], request["folder"] = request.pop("only", []), request.pop("out", None)
    if any(str(request.get(name)).lstrip().startswith("perm:") for name in ["x", "y"]):
        request["one_line"] = True
    return request


def _read(name: str, value: Any, reader: Reader) -> Any:
    read, expected = reader
    try:
        return read(value)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"`{name}` takes {expected}, and not {value!r:.200}") from None


def _check_together(request: dict[str, Any], arguments: dict[str, Any]) -> None:
    given = [name for name, value in request.items() if value is not False]
    for name in given:
        for other in _EXCLUDES.get(name, []):
            if other in given:
                raise InputError(f"`{name}` cannot be used with `{other}`")
        if name in _NEEDS and _NEEDS[name] not in given:
            raise InputError(f"`{name}` needs `{_NEEDS[name]}`")
        if name in _IS_FOR and _IS_FOR[name] not in given:
            _calls.warn(f"`{name}` is ignored without `{_IS_FOR[name]}`")
    source = request.get("group")
    has_points = isinstance(source, dict) and source["text"].startswith(("graph", "poset"))
    for name in given if has_points else []:
        if _READERS[name] is _ROOTS:
            _calls.tell(f"note: a number in `{name}` is that of a root in `roots(group)`, and not the name of a point")
    if "antichain" in given and "on" not in given and "group" not in given:
        raise InputError("`antichain` needs `on`")
    if request.get("labelling") == "chevie":
        groups = [
            arguments.get("group"),
            arguments.get("x"),
            arguments.get("y"),
            *_several(arguments.get("on")),
        ]
        sources = [request.get("group"), *request.get("on", [])]
        if any(map(_groups.is_of_sage, groups)) or any(isinstance(source, dict) for source in sources):
            raise InputError("`labelling` is for the name of a type, and this group numbers its nodes itself")
