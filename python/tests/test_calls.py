"""A long call leaves the interpreter free, says how far it is, and can be stopped.

The jobs here would take days, so none of this depends on the speed of the machine.
"""

import io
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path

import pytest

import quattern
from quattern import _progress

ENDLESS: list[Callable[[], object]] = [
    lambda: quattern.classes("E8"),
    lambda: quattern.characters("A30"),
    lambda: quattern.count("a^3 + b^3 + c^3 + d^3 + a*b*c*d = 1", q=100003, budget=1e30),
    lambda: quattern.explain("classes", "E8"),
    lambda: quattern.rules_diff("rules/examples/other-ties.rules", on="A30"),
]


def interrupted(call: Callable[[], object], when: Callable[[], bool]) -> None:
    """Another thread of Python's sends Ctrl-C, which it can only do if the call has released the interpreter."""

    def interrupt() -> None:
        while not when():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        call()


def assert_work_ends(threads_before: int) -> None:
    deadline = time.monotonic() + 120
    while threads() > threads_before:
        assert time.monotonic() < deadline, "the job is still running"
        time.sleep(0.01)


def threads() -> int:
    tasks = Path("/proc/self/task")
    return len(list(tasks.iterdir())) if tasks.exists() else 0


@pytest.mark.parametrize("call", ENDLESS)
def test_ctrl_c_stops_a_job(call: Callable[[], object]) -> None:
    before, start = threads(), time.monotonic()
    interrupted(call, when=lambda: time.monotonic() > start + 0.3)
    assert_work_ends(before)
    assert quattern.classes("A1").total == quattern.q


def test_a_function_is_told_the_progress_and_may_stop_the_job() -> None:
    def watch(stage: str, fraction: float) -> None:
        assert 0 <= fraction < 1
        if stage:
            raise TimeoutError(stage)

    before = threads()
    with pytest.raises(TimeoutError, match="classes E8"):
        quattern.classes("E8", progress=watch)
    assert_work_ends(before)


class Terminal(io.StringIO):
    def isatty(self) -> bool:
        return True


@pytest.mark.parametrize(("screen", "shown"), [(Terminal(), "\rclasses E8, "), (io.StringIO(), "progress: classes E8")])
def test_progress_is_shown(screen: io.StringIO, shown: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sys, "stderr", screen)
    for name in ["DELAY", "SIZE_AFTER", "BETWEEN_LINES"]:
        monkeypatch.setattr(_progress, name, 0.1)
    interrupted(lambda: quattern.classes("E8"), when=lambda: screen.getvalue().count(shown) > 1)
    assert screen.getvalue().count("note: classes E8 searches 120 roots") == 1
    # A terminal is left with an empty line.
    assert screen.getvalue().endswith(" \r" if screen.isatty() else "\n")


def test_a_list_is_made_only_as_far_as_it_is_read() -> None:
    before = threads()
    # There are 75 million.
    pairs = iter(quattern.kl("H4", all=True).pairs)
    assert [(y, x) for y, x, _ in islice(pairs, 3)] == [([], []), ([], [1]), ([1], [1])]
    del pairs
    assert_work_ends(before)


def number_of_classes(name: str) -> "quattern.Count | None":
    return quattern.classes(name).total


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_process_may_fork_after_a_job() -> None:
    totals = [number_of_classes(name) for name in ["B3", "D4"]]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(number_of_classes, ["B3", "D4"]).get(120) == totals
