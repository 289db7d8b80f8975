"""Each function gives what its command does, and the command of the wheel behaves as one."""

import inspect
import json
import re
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

import quattern
from quattern import cells, characters, classes, count, explain, kl, lusztig, roots, verify

Command = Callable[[str], str]

JOBS: dict[str, Callable[[], quattern.Result]] = {
    "classes B2 --q 4": lambda: classes("B2", q=4),
    "classes G2 --p 3 --families": lambda: classes("G2", p=3, families=True),
    "classes B3 --labelling chevie --radical 1 --total-only": lambda: classes(
        "B3", labelling="chevie", radical=1, total_only=True
    ),
    "classes F4 --within 5,6 --modulo 19 --acting 3": lambda: classes("F4", within=[5, 6], modulo={19}, acting="3"),
    "classes F4 --term 3 --jobs 1 --memory 1G": lambda: classes("F4", term=3, jobs=1, memory="1G"),
    "classes A4 --pattern 1,2,3 --kernel 8": lambda: classes("A4", pattern=range(1, 4), kernel=[(1, 1, 1, 0)]),
    "classes D5 --without linear": lambda: classes("D5", without="linear"),
    "count y^2=x^3-x --q 7": lambda: count("y^2=x^3-x", q=7),
    "characters elliptic.roots --q 7 --symbolic": lambda: characters("elliptic.roots", q=7, symbolic=True),
    "classes B3 --q 2 --direct": lambda: classes("B3", q=2, direct=True),
    "characters F4 --antichain 0010,a1+a2 --families": lambda: characters("F4", antichain=[3, "a1+a2"], families=True),
    "characters B2 --q 3 --table --cores": lambda: characters("B2", q=3, table=True, cores=True),
    "characters A5 --max-degree 2 --q 2^3": lambda: characters("A5", max_degree=2, q="2^3"),
    "characters elliptic.roots --q 7 --budget 1": lambda: characters("elliptic.roots", q=7, budget=1),
    "characters D4 --rules rules/examples/other-ties.rules --effort 2": lambda: characters(
        "D4", rules=Path("rules/examples/other-ties.rules"), effort=2
    ),
    "characters [[2,-1],[-2,2]]": lambda: characters([[2, -1], [-2, 2]]),
    "count x^2+y^2=3": lambda: count("x^2+y^2=3"),
    "count ad-bc=1 --variables a,b,c,d --q 5": lambda: count("ad-bc=1", variables=list("abcd"), q=5),
    "roots G2 --commutators --q 3": lambda: roots(("G", 2), commutators=True, q=3),
    "kl A3 --y 2 --x 2,1,3,2 --r --inverse": lambda: kl("A3", y=[2], x=[2, 1, 3, 2], r=True, inverse=True),
    "kl A3 --y perm:1324 --x perm:3412": lambda: kl("A3", y="perm:1324", x="perm:3412"),
    "kl A3 --x 2,1,3,2 --parabolic 1,3 --module antispherical --cosets left": lambda: kl(
        "A3", x=[2, 1, 3, 2], parabolic=[1, 3], module="antispherical", cosets="left"
    ),
    "kl H3 --all": lambda: kl("H3", all=True),
    "cells A3 --side two-sided --one-line": lambda: cells("A3", side="two-sided", one_line=True),
    "cells B2 --side right": lambda: cells("B2", side="right"),
    "lusztig A3 --list": lambda: lusztig("A3", list=True),
    "lusztig B3 --sizes": lambda: lusztig("B3", sizes=True),
    "lusztig A2 --weight p-2,p-2 --p 5": lambda: lusztig("A2", weight=["p-2", "p-2"], p=5),
}
PLAIN_JOBS: dict[str, Callable[[], quattern.Result]] = {
    "verify B2 --q 4 --only classes": lambda: verify("B2", q=4, only="classes"),
    "verify D5 --q 7 --sample 2": lambda: verify("D5", q=7, sample=2),
    "explain characters F4 --antichain 12 --family 2": lambda: explain("characters", "F4", antichain=12, family=2),
    "explain classes B3 --support 1,3": lambda: explain("classes", "B3", support=[1, 3]),
    "explain count a^2=b^2": lambda: explain("count", "a^2=b^2"),
    "rules list --without type_s": lambda: quattern.rules_list(without="type_s"),
}


@pytest.mark.parametrize("line", [*JOBS, *PLAIN_JOBS])
def test_a_function_gives_what_its_command_does(line: str, command: Command) -> None:
    result = {**JOBS, **PLAIN_JOBS}[line]()
    assert f"{result}\n" == command(line)
    assert result.to_dict() == json.loads(command(f"{line} --format json"))
    for name in ["latex", "gap"] if line in JOBS else []:
        assert result.format(name) == command(f"{line} --format {name}")


def test_results_in_q(command: Command) -> None:
    in_q = command("classes B3 --families --in q --format latex")
    assert classes("B3", families=True, in_q=True).format("latex") == in_q
    assert classes("B3", families=True).in_q().format("latex") == in_q
    assert classes("B3", in_q=True).in_v().format("sage") == command("classes B3 --format sage")
    assert f"{explain('count', 'a^2=b^2', in_q=True)}\n" == command("explain count a^2=b^2 --in q")


# Those that only the command has, and those that have another name here.
NOT_KEYWORDS = {"help", "format", "dry_run", "watch", "in"}
ONLY_IN_THE_COMMAND = {"kl": {"list"}, "merge": {"jobs"}, "roots": {"jobs"}, "rules_diff": {"jobs"}}


@pytest.mark.parametrize(
    "words",
    ["classes", "characters", "count", "merge", "roots", "kl", "cells", "lusztig", "verify", "tables", "rules check"]
    + ["rules diff", "snapshot record", "snapshot check", "explain classes", "explain characters", "explain count"],
)
def test_each_option_is_a_keyword(words: str, command: Command) -> None:
    name = "explain" if words.startswith("explain") else words.replace(" ", "_")
    options = re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(f"{words} --help"), re.MULTILINE)
    wanted = {option.replace("-", "_") for option in options} - NOT_KEYWORDS - ONLY_IN_THE_COMMAND.get(name, set())
    assert len(options) > 2
    assert wanted <= set(inspect.signature(getattr(quattern, name)).parameters)


@pytest.mark.parametrize(
    ("words", "status"),
    [(["classes", "A2"], 0), (["--help"], 0), (["classes", "X9"], 2), (["--no"], 2), (["count", "y^2 = x^3 - x"], 3)],
)
def test_the_exit_status(words: list[str], status: int, script: Path) -> None:
    for start in [[str(script)], [sys.executable, "-m", "quattern"]]:
        ran = subprocess.run([*start, *words], capture_output=True)
        assert ran.returncode == status
        assert ran.stderr if status == 2 else ran.stdout


def test_the_module_and_the_command_have_one_version(command: Command) -> None:
    assert command("--version") == f"quattern {quattern.__version__}\n"
    assert f"\nversion: {quattern.__version__}\n" in (Path(__file__).parents[2] / "CITATION.cff").read_text("utf-8")


def test_ctrl_c_ends_the_command(script: Path) -> None:
    with subprocess.Popen([script, "classes", "E8", "--budget", "1"], stderr=subprocess.PIPE) as process:
        assert process.stderr is not None
        assert b"--budget is ignored" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        try:
            assert process.wait(60) == -signal.SIGINT
        finally:
            process.kill()
