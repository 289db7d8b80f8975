"""The tests are of the installed package, with the command that came with it."""

import signal
import subprocess
import sysconfig
from collections.abc import Callable
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_is_not_ignored() -> None:
    """A shell starts a job in the background with that signal ignored, and its children inherit this."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def script() -> Path:
    return Path(sysconfig.get_path("scripts"), "quattern")


@pytest.fixture
def command(script: Path) -> Callable[[str], str]:
    """Gives the output of a command line, which may leave something unresolved."""

    def output(line: str) -> str:
        ran = subprocess.run([script, *line.split()], capture_output=True, encoding="utf-8")
        assert ran.returncode in (0, 3), ran.stderr
        return ran.stdout

    return output
