"""The jobs that say whether a rule is sound, whether it helps, and why it worked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, SupportsFloat

from ._arguments import run
from ._native import InputError
from ._records import Result
from ._types import (
    Group,
    Groups,
    Integer,
    Job,
    Labelling,
    Names,
    Nodes,
    Order,
    Path,
    Paths,
    Progress,
    Roots,
    Rules,
)
from ._verdicts import CheckReport, DiffReport, Explanation, RuleList, SnapshotReport, Tables, VerifyReport

_CHOICE = ["family", "unresolved", "support", "save"]
_GROUP = [*_CHOICE, "families", "radical", "pattern", "kernel", "labelling", "p", "q"]
# What the second argument of `explain` is, and the keywords that go with it.
_EXPLAINED = {
    "classes": ("group", [*_GROUP, "term", "within", "modulo", "acting"]),
    "characters": ("group", [*_GROUP, "antichain"]),
    "count": ("conditions", ["variables", "p", "q"]),
    "saved": ("file", _CHOICE),
}
_ALWAYS = ["of", "in_q", "rules", "without", "effort", "greedy", "jobs", "progress"]


def explain(
    of: Literal["classes", "characters", "count", "saved"],
    subject: Group | Sequence[str],
    *,
    family: Integer | None = None,
    unresolved: Integer | None = None,
    support: Roots | None = None,
    save: Path | None = None,
    families: bool = False,
    p: Order | None = None,
    q: Order | None = None,
    in_q: bool = False,
    antichain: Roots | None = None,
    radical: Nodes | None = None,
    pattern: Roots | None = None,
    kernel: Roots | None = None,
    labelling: Labelling | None = None,
    term: Integer | None = None,
    within: Roots | None = None,
    modulo: Roots | None = None,
    acting: Roots | None = None,
    variables: Names | None = None,
    rules: Rules | None = None,
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> Explanation:
    """Derives some families rule by rule: the first unresolved ones, or else the first, unless one is chosen.

    >>> explain("characters", "F4", antichain=[12], family=2).derivations[0]["result"]
    'vq² characters of degree q³'

    Args:
        of: What is derived. "saved" reruns one unresolved family alone.
        subject: The group, the conditions, or the file that `save` wrote.
        family: Choose the family with this number in the list of families, from 1.
        unresolved: Choose the unresolved family with this number in the result, from 1.
        support: Choose the families whose representative has just these roots, or whose core has them as Z.
        save: Save the first unresolved family that is shown in this file.
        families: Take the unresolved families of a run with `families=True`, which can be others.

    The other arguments are as for the job that is explained.
    """
    given = {name: value for name, value in locals().items() if value is not None and value is not False}
    if not isinstance(of, str) or of not in _EXPLAINED:
        raise InputError(f"`explain` takes first one of {', '.join(map(repr, _EXPLAINED))}, and not {of!r}")
    keyword, allowed = _EXPLAINED[of]
    for name in given:
        if name not in ["subject", *_ALWAYS, *allowed]:
            raise InputError(f"`{name}` cannot be used to explain {of!r}")
    given[keyword] = given.pop("subject", None)
    return Explanation(run("explain", given), progress)


def verify(
    group: Group,
    *,
    q: Order,
    p: Order | None = None,
    only: Job | None = None,
    sample: Integer | None = None,
    among: Paths | None = None,
    budget: SupportsFloat | None = None,
    radical: Nodes | None = None,
    pattern: Roots | None = None,
    kernel: Roots | None = None,
    labelling: Labelling = "bourbaki",
    rules: Rules | None = None,
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> VerifyReport:
    """Counts the classes and characters of the one group U(q), and compares the rules' answers with that.

    >>> bool(verify("B2", q=4))
    True

    Args:
        only: Compare only the "classes", or only the "characters".
        sample: For a very large type, compare so many random cores with their coadjoint orbits instead.
        among: Draw them from the open cores of an earlier pass, given by its checkpoint or by all its shards.

    The other arguments are as for `classes`.
    """
    return VerifyReport(run("verify", locals()), progress)


def rules_check(
    rules: Rules | None = None,
    *,
    on: Groups | None = None,
    antichain: Roots | None = None,
    only: Job | None = None,
    p: Order | None = None,
    labelling: Labelling = "bourbaki",
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> CheckReport:
    """Tests rules on real states over small fields, and gives the smallest counterexample.

    Args:
        rules: The paths or the texts of the rules to test. The default is the standard ones.
        on: Also run these whole: types, the paths of saved families, or systems of conditions.
        antichain: Take only the characters of this antichain of each type.
        only: Run only their "classes", or only their "characters".
        p: Their characteristic. The default is the good primes, and each bad one that is quick.

    The other arguments are as for `classes`.
    """
    return CheckReport(run("rules_check", locals()), progress)


def rules_diff(
    added: Rules,
    *,
    on: Groups,
    antichain: Roots | None = None,
    only: Job | None = None,
    term: Integer | None = None,
    p: Order | None = None,
    q: Order | None = None,
    labelling: Labelling = "bourbaki",
    rules: Rules | None = None,
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    progress: Progress = True,
) -> DiffReport:
    """Compares the counts, families, firings and times of some runs without the `added` rules and with them.

    Any `rules` and `without` apply to both. The other arguments are as for `rules_check` and `classes`.
    """
    return DiffReport(run("rules_diff", locals()), progress)


def rules_list(rules: Rules | None = None, *, without: Names | None = None) -> RuleList:
    """Loads any rules of yours, and lists all the rules in the order in which they are tried."""
    return RuleList(run("rules_list", locals()), progress=False)


def rules_show(*names: str) -> str:
    """The text of some standard rules or `def`s with their comments, which `rules=` can take once you have edited it.

    >>> rules_show("type_r").splitlines()[0]
    'theory quattern'

    A name may also be a place such as "rules/quattern.rules:12", or the path of an embedded file.
    """
    if not names:
        raise InputError("give the name of a rule, such as 'type_r'; `rules_list()` has them all")
    return Result(run("rules_show", locals()), progress=False).format("text")


def rules_export(folder: Path) -> None:
    """Writes the standard rules, the examples and the root files into a folder. No file of yours is overwritten."""
    run("rules_export", locals())


def snapshot_record(
    folder: Path,
    *,
    on: Groups,
    counts_only: bool = False,
    only: Job | None = None,
    labelling: Labelling = "bourbaki",
    rules: Rules | None = None,
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> SnapshotReport:
    """Pins in a folder the classes and characters of the types `on`, at the good primes and at each bad one.

    With `counts_only` no families are pinned. The other arguments are as for `rules_check`.
    """
    return SnapshotReport(run("snapshot_record", locals()), progress)


def snapshot_check(
    folder: Path,
    *,
    rules: Rules | None = None,
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> SnapshotReport:
    """Makes the runs that are pinned in a folder again, with any rules, and says what differs."""
    return SnapshotReport(run("snapshot_check", locals()), progress)


def snapshot_accept(folder: Path) -> SnapshotReport:
    """Pins what the last `snapshot_check` of a folder has found."""
    return SnapshotReport(run("snapshot_accept", locals()), progress=False)


def tables(
    *,
    only: Names | None = None,
    out: Path | None = None,
    all: bool = False,
    scratch: Path | None = None,
    rules: Rules | None = None,
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> Tables:
    """Regenerates the tables of the papers, as LaTeX and as Markdown.

    >>> sorted(tables(only="bradley-goodwin-table-3").files)
    ['bradley-goodwin-table-3.md', 'bradley-goodwin-table-3.tex']

    Args:
        only: Make only the tables with these names, which are those of their files without the ending.
        out: Also write the files into this folder.
        all: Also compute the rows that take minutes.
        scratch: Take the slow rows of H¹ from the runs of `lusztig` that have finished in this folder.

    The other arguments are as for `classes`.
    """
    return Tables(run("tables", locals()), progress)
