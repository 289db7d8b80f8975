"""Conjugacy classes and characters of unipotent groups U(q) for all q at once, and Kazhdan-Lusztig polynomials.

Each job of the `quattern` command is a function, and its options are keywords.

>>> import quattern
>>> quattern.classes("B2").total
2v² + 4v + 1
>>> quattern.classes("B2", q=4).at_q.total
58
>>> quattern.kl("A3", y=[2], x=[2, 1, 3, 2]).P
q + 1

Numbers are polynomials in v = q - 1. A result that is not complete has `None` for its `total`, and says why
when it is shown. Its `formula` is still exact. Bad input raises `InputError`.
"""

from ._calls import QuatternWarning
from ._counting import characters, classes, count, merge, roots
from ._coxeter import CellsReport, KazhdanLusztigReport, LusztigReport, cells, kl, lusztig
from ._families import CharacterFamily, ClassFamily, Families, Family
from ._formulas import Formula, Name, Term
from ._native import VERSION, CheckError, InputError
from ._polynomial import Count, Polynomial, q, v
from ._records import Record, Result
from ._report import AtQ, Case, Part, Report, Resolved, Unresolved
from ._roots import RootTable
from ._verdicts import CheckReport, DiffReport, Explanation, RuleList, SnapshotReport, Tables, VerifyReport
from ._workbench import (
    explain,
    rules_check,
    rules_diff,
    rules_export,
    rules_list,
    rules_show,
    snapshot_accept,
    snapshot_check,
    snapshot_record,
    tables,
    verify,
)

__version__ = VERSION

__all__ = [
    "AtQ",
    "Case",
    "CellsReport",
    "CharacterFamily",
    "CheckError",
    "CheckReport",
    "ClassFamily",
    "Count",
    "DiffReport",
    "Explanation",
    "Families",
    "Family",
    "Formula",
    "InputError",
    "KazhdanLusztigReport",
    "LusztigReport",
    "Name",
    "Part",
    "Polynomial",
    "QuatternWarning",
    "Record",
    "Report",
    "Resolved",
    "Result",
    "RootTable",
    "RuleList",
    "SnapshotReport",
    "Tables",
    "Term",
    "Unresolved",
    "VerifyReport",
    "cells",
    "characters",
    "classes",
    "count",
    "explain",
    "kl",
    "lusztig",
    "merge",
    "q",
    "roots",
    "rules_check",
    "rules_diff",
    "rules_export",
    "rules_list",
    "rules_show",
    "snapshot_accept",
    "snapshot_check",
    "snapshot_record",
    "tables",
    "v",
    "verify",
]
