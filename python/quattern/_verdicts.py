"""The results of the workbench. One that judges something is true only if it has found nothing amiss."""

from __future__ import annotations

from ._records import Field, Result, each, optional, plain, texts


class VerifyReport(Result):
    """The rules' numbers beside those of one group. It is true if they agree and are complete."""

    agrees = Field(optional(bool), "Whether no disagreement was found, even if it is not `complete`; or None.")
    complete = Field(bool, "Whether the rules left nothing open, and no count was beyond the budget.")
    comparisons = Field(each(plain), "Without `sample`: for each job its numbers, `direct` and `by_rules`.")
    sample = Field(plain, "With `sample`: how many cores were `drawn`, and how many are `agreeing`.")

    def __bool__(self) -> bool:
        return self.complete and self.agrees is True


class CheckReport(Result):
    """What a search for counterexamples has found. It is true if each rule was compared, and none has failed."""

    passed = Field(bool, "Whether no counterexample was found, even if some rule was `never_compared`.")
    never_compared = Field(texts, "The rules of which nothing is known.")
    rules = Field(each(plain), "For each rule: how often it `fired` and was `compared`, and any `counterexample`.")
    runs = Field(each(plain), "The whole runs, each with its `finding`.")

    def __bool__(self) -> bool:
        return self.passed and not self.never_compared


class DiffReport(Result):
    """Runs without some rules and with them. It is true if the second are complete, and contradict nothing."""

    diffs = Field(each(plain), "For each run: its `change`, and the figures `before` and `after`.")

    @property
    def contradicts(self) -> bool:
        """Whether two complete results differ. If so, a rule is unsound."""
        return any(diff["contradicts"] for diff in self.diffs)

    def __bool__(self) -> bool:
        return not self.contradicts and all(diff["after"]["complete"] for diff in self.diffs)


class SnapshotReport(Result):
    """Some pinned results. It is true if they are as they were."""

    differs = Field(bool, "Whether some run differs in any way from what was pinned before.")
    snapshots = Field(each(plain), "For each run: its `file`, whether it is `complete`, and any `change`.")

    def __bool__(self) -> bool:
        return not self.differs


class Explanation(Result):
    """The derivations of some families. A notebook draws their roots, and `print` gives their steps."""

    derivations = Field(each(plain), "Each with its `steps`, and its `result` or the `reason` why it is stuck.")
    more = Field(bool, "Whether there are further families of the kind that is shown.")

    def _repr_svg_(self) -> str | None:
        has_picture = self._fields["of"] != "count" and self.derivations
        return self.format("svg") if has_picture else None


class RuleList(Result):
    """The rules in the order in which they are tried."""

    rules = Field(each(plain), "Each with its `theory`, `name` and `place`, and whether it is `enabled`.")


class Tables(Result):
    """Some tables of the papers, computed afresh."""

    complete = Field(bool, "Whether everything that was run is resolved.")
    assumes = Field(texts, "Your rules that fired.")
    tables = Field(each(plain), "Each with its `file` and its number of `rows`.")

    @property
    def files(self) -> dict[str, str]:
        """The text of each, by the name of its file, which ends in `.tex` or `.md`."""
        return self._outcome.files()

    def __str__(self) -> str:
        files = self.files
        return files.get("main.md") or "\n".join(text for name, text in files.items() if name.endswith(".md"))

    __repr__ = _repr_markdown_ = __str__
