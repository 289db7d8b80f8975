"""The jobs that count, and the list of roots."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, SupportsFloat

from ._arguments import run
from ._families import CharacterFamily, ClassFamily
from ._report import Report
from ._roots import RootTable
from ._types import Group, Integer, Labelling, Names, Nodes, Order, Path, Paths, Progress, Roots, Rules


def classes(
    group: Group,
    *,
    p: Order | None = None,
    q: Order | None = None,
    families: bool = False,
    total_only: bool = False,
    in_q: bool = False,
    radical: Nodes | None = None,
    pattern: Roots | None = None,
    kernel: Roots | None = None,
    labelling: Labelling = "bourbaki",
    term: Integer | None = None,
    within: Roots | None = None,
    modulo: Roots | None = None,
    acting: Roots | None = None,
    rules: Rules | None = None,
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    budget: SupportsFloat | None = None,
    symbolic: bool = False,
    direct: bool = False,
    checkpoint: Path | None = None,
    shard: Sequence[Integer] | str | None = None,
    memory: Order | None = None,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> Report[ClassFamily]:
    """Counts the conjugacy classes of U(q) by the order of their centralisers.

    >>> result = classes("B2", q=4)
    >>> result.total, result.total(4)
    (5v² + 4v + 1, 58)

    Args:
        group: A type such as "F4", "A2xB3" or "Sp6"; the path or the text of a `.roots` file; a Cartan matrix;
            or a `CartanType`, `Poset` or `Graph` of Sage.
        p: One characteristic, good or bad. The default is every good prime at once.
        q: Also give the numbers at this prime power, and count there what the rules leave open.
        families: Check the families of representatives with the count, and show them with it.
        total_only: Give only k(U), by the faster route through the characters.
        in_q: Write the polynomials in q, and not in v = q - 1.
        radical: Take the unipotent radical of the parabolic that leaves out these nodes.
        pattern: Take the pattern group that these roots generate. A root is its number, a text such as
            "0120" or "a1+a2", or within a list the tuple of its coefficients.
        kernel: Work modulo the normal subgroup that these roots generate.
        labelling: "chevie" reverses the nodes of B, C and D.
        term: Take the orbits on the roots of greater height than this.
        within: Take the orbits on the ideal M that these roots generate.
        modulo: Take them modulo the ideal N that these roots generate.
        acting: Act by the normal subgroup that these roots generate.
        rules: Add rules, by the path or the text of a `.rules` file, or by a list of those.
        without: Switch off the rules with these names.
        effort: Multiply the limits on the work that conditions may take.
        greedy: Leave open what the first search does not resolve, with no second and thorough one.
        budget: The most steps of direct counting at q. The default of 1e12 is about thirty minutes on one core.
        symbolic: Count nothing directly at q.
        direct: Count everything directly at q, and look for no polynomial.
        checkpoint: Save the progress in this folder, and resume from what is there.
        shard: Do only part i of n, given as (i, n), for `merge`.
        memory: The most memory to use, in bytes or as "8G". The default is three quarters of what is free.
        jobs: The number of threads. No result depends on it.
        progress: False for silence, or a function that is given the stage and the part of it that is done.
    """
    return Report(run("classes", locals()), progress, bool(families), bool(in_q))


def characters(
    group: Group,
    *,
    p: Order | None = None,
    q: Order | None = None,
    families: bool = False,
    antichain: Roots | None = None,
    max_degree: Integer | None = None,
    cores: bool = False,
    table: bool = False,
    in_q: bool = False,
    radical: Nodes | None = None,
    pattern: Roots | None = None,
    kernel: Roots | None = None,
    labelling: Labelling = "bourbaki",
    rules: Rules | None = None,
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    budget: SupportsFloat | None = None,
    symbolic: bool = False,
    direct: bool = False,
    checkpoint: Path | None = None,
    retry: Paths | None = None,
    shard: Sequence[Integer] | str | None = None,
    memory: Order | None = None,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> Report[CharacterFamily]:
    """Counts the irreducible characters of U(q) by degree.

    >>> {part.q_exponent: part.count for part in characters("F4", antichain=[12]).parts}
    {3: v³ + 2v² + v, 4: v²}

    Args:
        antichain: Keep only the characters for which these are the maximal roots outside the kernel.
        max_degree: Keep only the degrees up to this power of q. There is then no total.
        cores: Give the numbers of antichains and of cores.
        table: Evaluate the characters on the classes of U(q), for the q that is given.
        retry: Search only what an earlier pass left open, given by its checkpoint or by all its shards.

    The other arguments are as for `classes`.
    """
    return Report(run("characters", locals()), progress, bool(families), bool(in_q))


def count(
    conditions: str | Sequence[str],
    *,
    variables: Names | None = None,
    p: Order | None = None,
    q: Order | None = None,
    in_q: bool = False,
    rules: Rules | None = None,
    without: Names | None = None,
    effort: Integer | None = None,
    greedy: bool = False,
    budget: SupportsFloat | None = None,
    symbolic: bool = False,
    jobs: Integer | None = None,
    progress: Progress = True,
) -> Report[Any]:
    """Counts the solutions over F_q of some equations and inequations.

    >>> count("a*d - b*c = 1", in_q=True).total
    q³ - q
    >>> count("y^2 = x^3 - x", q=7).at_q.total
    7

    Args:
        conditions: Such as "(a+b)^2 + a = 0, a != 0". Each variable ranges over all of F_q.
        variables: Fix the variables, so that a name such as `ad` is a product. Otherwise each name is one.

    The other arguments are as for `classes`.
    """
    return Report(run("count", locals()), progress, False, bool(in_q))


def merge(files: Paths, *, in_q: bool = False, progress: Progress = True) -> Report[Any]:
    """Joins the shards of a run of `classes` or `characters`, and checks the whole.

    Args:
        files: For each shard a file with its `format("json")`, or the folder of its finished checkpoint.
    """
    return Report(run("merge", locals()), progress, False, bool(in_q))


def roots(
    group: Group,
    *,
    commutators: bool = False,
    p: Order | None = None,
    q: Order | None = None,
    radical: Nodes | None = None,
    pattern: Roots | None = None,
    kernel: Roots | None = None,
    labelling: Labelling = "bourbaki",
) -> RootTable:
    """Lists the numbered positive roots.

    >>> [root.label for root in roots("B2").roots]
    ['10', '01', '11', '12']

    Args:
        commutators: Also list the commutator relations, over the integers or modulo `p`.
        q: With this, `format("gap")` of the result is the group U(q).

    The other arguments are as for `classes`.
    """
    return RootTable(run("roots", locals()), progress=True)
