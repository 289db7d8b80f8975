"""From the arguments of a function to the `Request` of `python/src/request.rs`, and so to a job."""

from __future__ import annotations

from typing import Any

from . import _calls, _groups
from ._native import InputError, Outcome, start
from ._readers import READERS, ROOTS, read, several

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
# What `rules_check` takes only for its targets.
_FOR_TARGETS = ["antichain", "only", "p"]


def run(job: str, arguments: dict[str, Any]) -> Outcome:
    """Runs a job on the arguments of its function. A keyword that is None or False has not been given."""
    request: dict[str, Any] = {}
    for name, value in arguments.items():
        if value is not None and (checked := read(job, name, value, request.get("group"))) is not False:
            request[name] = checked
    progress = request.pop("progress", False)

    _check_combinations(job, list(request))
    _check_numbering(request, arguments)
    if job == "tables":
        request["names"], request["folder"] = request.pop("only", []), request.pop("out", None)
    if any(str(request.get(name)).lstrip().startswith("perm:") for name in ["x", "y"]):
        request["one_line"] = True

    outcome: Outcome = _calls.value(start({"job": job, **request}), progress)
    return outcome


def _check_combinations(job: str, given: list[str]) -> None:
    needs = {**_NEEDS, **dict.fromkeys(_FOR_TARGETS, "on")} if job == "rules_check" else _NEEDS
    for name in given:
        for other in _EXCLUDES.get(name, []):
            if other in given:
                raise InputError(f"`{name}` cannot be used with `{other}`")
        if name in needs and needs[name] not in given:
            raise InputError(f"`{name}` needs `{needs[name]}`")
        if name in _IS_FOR and _IS_FOR[name] not in given:
            _calls.warn(f"`{name}` is ignored without `{_IS_FOR[name]}`")


def _check_numbering(request: dict[str, Any], arguments: dict[str, Any]) -> None:
    """A text or an object of Sage's has its own numbers for its nodes or its points."""
    sources = [request.get("group"), *request.get("on", [])]
    texts = [source["text"] for source in sources if isinstance(source, dict)]
    if request.get("labelling") == "chevie":
        values = [*(arguments.get(name) for name in ["group", "x", "y"]), *several(arguments.get("on"))]
        if texts or any(map(_groups.is_of_sage, values)):
            raise InputError("`labelling` is for the name of a type, and this group numbers its nodes itself")
    if any(text.startswith(("graph", "poset")) for text in texts):
        for name in filter(lambda name: READERS[name] is ROOTS, request):
            _calls.tell(f"note: a number in `{name}` is that of a root in `roots(group)`, and not the name of a point")
