"""What all results have in common: the fields of the command's JSON as attributes, and the command's formats."""

from __future__ import annotations

from collections.abc import Callable
from copy import deepcopy
from functools import cached_property
from typing import Any, Generic, NoReturn, TypeVar

from . import _calls
from ._native import Outcome, integer
from ._polynomial import Count, proved_count
from ._scope import Scope
from ._types import Progress

T = TypeVar("T")

# The most lines that a result shows unless it is printed.
SHOWN_LINES = 300


class Field(Generic[T]):
    """An attribute that is read from a field of JSON, by default the one with its name."""

    def __init__(self, read: Callable[[Any], T], doc: str, key: str = "") -> None:
        self._read, self.__doc__, self._key = read, doc, key

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._key = name, self._key or name

    def __get__(self, record: Record | None, owner: type | None = None) -> T:
        if record is None:
            # For `help`.
            return self  # type: ignore[return-value]
        if self._key not in record._fields:
            raise AttributeError(f"this {type(record).__name__} has no `{self._name}`. {self.__doc__}")
        value = record.__dict__[self._name] = self._read(record._fields[self._key])
        return value


def whole(value: int | str) -> int:
    """JSON has a string for each integer that can be large."""
    return integer(value) if isinstance(value, str) else value


def optional(read: Callable[[Any], T]) -> Callable[[Any], T | None]:
    return lambda value: None if value is None else read(value)


def each(read: Callable[[Any], T]) -> Callable[[Any], list[T]]:
    return lambda values: [read(value) for value in values]


def plain(fields: dict[str, Any]) -> dict[str, Any]:
    """For a field that stays as JSON has it."""
    return deepcopy(fields)


numbers = each(int)
texts = each(str)


class Record:
    """A part of a result. Its attributes are Python's values, and `to_dict` has all that the command's JSON has."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def to_dict(self) -> dict[str, Any]:
        """As the command's JSON has it, where each count is a string."""
        return deepcopy(self._fields)

    def __eq__(self, other: object) -> bool:
        return self._fields == other._fields if isinstance(other, type(self)) else NotImplemented

    def __repr__(self) -> str:
        members = [member for kind in reversed(type(self).__mro__) for member in vars(kind).items()]
        names = [name for name, member in members if isinstance(member, (Field, property))]
        shown = (f"{name}={getattr(self, name)!r}" for name in names if hasattr(self, name))
        return f"{type(self).__name__}({', '.join(shown)})"


class Scoped(Record):
    """One with counts, which are written in some variable and proved for some values of q."""

    def __init__(self, fields: dict[str, Any], variable: str, scope: Scope) -> None:
        super().__init__(fields)
        self._variable, self._scope = variable, scope

    def _read_count(self, decimals: list[str]) -> Count:
        return proved_count(decimals, self._variable, self._scope)


class Result(Record):
    """What a job has found. `print` gives the command's text, and `format` its other forms."""

    _in_q = False

    def __init__(self, outcome: Outcome, progress: Progress) -> None:
        self._outcome, self._progress = outcome, progress

    @cached_property
    def _fields(self) -> dict[str, Any]:  # type: ignore[override]
        return self._outcome.fields()

    def to_dict(self) -> dict[str, Any]:
        """The JSON of the command, as dictionaries and lists. It can be stored, as the result itself cannot."""
        return self._outcome.fields()

    def format(self, name: str) -> str:
        """What the command writes with `--format`, such as `"latex"`, `"gap"`, `"sage"` or `"json"`."""
        return self._write(name)[0]

    def _write(self, name: str, lines: int | None = None) -> tuple[str, bool]:
        """With whether it was cut off."""
        text, is_cut = _calls.value(self._outcome.write(str(name), self._in_q, lines), self._progress)
        return text, is_cut

    def __str__(self) -> str:
        return self.format("text").rstrip("\n")

    def __repr__(self) -> str:
        text, is_cut = self._write("text", SHOWN_LINES)
        return f"{text}…\nPrint the result to see all of it." if is_cut else text.rstrip("\n")

    def __reduce__(self) -> NoReturn:
        raise TypeError("a result cannot be pickled or copied, but its polynomials and its `to_dict()` can")


class TypesetResult(Result):
    """One that a notebook shows with formulas and tables."""

    def _repr_html_(self) -> str | None:
        return self.format("html")
