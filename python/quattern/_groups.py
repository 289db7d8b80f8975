"""The ways to give a group, and rules, as the `Source` of `python/src/request.rs`."""

from __future__ import annotations

import os
from operator import index
from typing import Any, Union

#: A type or a path, or else a `name` and the `text` of a file.
Source = Union[str, dict[str, str]]

# The words with which a `.roots` file begins.
HEADS = ("system", "diagram", "cartan", "poset", "algebra", "graph", "free", "coxeter")


def is_of_sage(value: object) -> bool:
    return any(kind.__module__.startswith("sage.") for kind in type(value).__mro__)


def group(value: Any, is_coxeter: bool = False) -> Source:
    if isinstance(value, os.PathLike):
        # A bare name would be taken for a type.
        path = os.fsdecode(value)
        return path if "." in path else os.path.join(os.curdir, path)
    if isinstance(value, str):
        return _written_group(value)
    if is_of_sage(value):
        from . import _sage

        return _sage.coxeter_group(value) if is_coxeter else _sage.group(value)
    if not isinstance(value, (list, tuple)) or not value:
        raise TypeError
    if isinstance(value[0], str):
        letter, rank = value
        # This is Sage's spelling, and Sage numbers the nodes of H from the other end.
        if letter not in tuple("ABCDEFG"):
            raise ValueError
        return f"{letter}{index(rank)}"
    return cartan_matrix(value)


def _written_group(text: str) -> Source:
    words = [word for line in text.splitlines() for word in line.partition("#")[0].split()]
    has_head = len(words) > 1 and words[0] in HEADS
    if "\n" in text.strip() or (has_head and not text.endswith(".roots") and not os.path.exists(text)):
        return written(words[0] if has_head else "text", text)
    return text


def written(head: str, text: str) -> Source:
    """A text has no name, so it gets one that reads well in "the graph G" and "the Lie ring L"."""
    return {"name": {"graph": "G", "algebra": "L", "free": "L"}.get(head, head), "text": text}


def cartan_matrix(rows: Any) -> str:
    entries = [[index(entry) for entry in row] for row in rows]
    # The library reads only the entries, so it would take a row of four for two rows of two.
    if any(len(row) != len(entries) for row in entries):
        raise TypeError
    return str(entries)


def rules(values: list[Any], name: str) -> list[Source]:
    """A string is the text of some rules if it has several words, unless it is clearly a path."""
    sources: list[Source] = []
    for number, value in enumerate(values, 1):
        if isinstance(value, str) and not value.strip():
            raise ValueError
        is_text = isinstance(value, str) and len(value.split()) > 1
        if is_text and ("\n" in value or not (value.endswith(".rules") or os.path.exists(value))):
            sources.append({"name": f"<{name} {number}>" if len(values) > 1 else f"<{name}>", "text": value})
        else:
            sources.append(os.fsdecode(value))
    return sources
