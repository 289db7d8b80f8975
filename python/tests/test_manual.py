"""The examples of the docstrings, of the manual and of the notebook give what they show."""

import doctest
import importlib
import inspect
import pkgutil
import re
from pathlib import Path
from typing import Any

import pytest

import quattern

PROJECT = Path(__file__).parents[2]


def test_the_docstrings() -> None:
    names = [module.name for module in pkgutil.iter_modules(quattern.__path__) if module.name != "_sage"]
    modules = [quattern, *(importlib.import_module(f"quattern.{name}") for name in names)]
    outcomes = [doctest.testmod(module, extraglobs=vars(quattern)) for module in modules]
    assert sum(outcome.failed for outcome in outcomes) == 0
    assert sum(outcome.attempted for outcome in outcomes) > 20


def test_everything_public_is_documented() -> None:
    public = [getattr(quattern, name) for name in quattern.__all__]
    page = (PROJECT / "docs/python.md").read_text(encoding="utf-8")
    assert all(inspect.getdoc(member) for member in public)
    assert all(f"`{member.__name__}(" in page for member in public if inspect.isfunction(member))


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/results.md"])
def test_the_manual(page: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(PROJECT)
    blocks = re.findall(r"^```pycon\n(.*?)^```", (PROJECT / page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks).replace("…", "..."), {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


def shown(notebook: Any) -> list[Any]:
    """The values and the prints of its cells. Whether a bar of progress appears depends on the machine."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [
        own.get("data") or own.text
        for own in outputs
        if own.output_type == "execute_result" or own.get("name") == "stdout"
    ]


@pytest.mark.filterwarnings("ignore")
def test_the_notebook() -> None:
    import nbclient
    import nbformat

    read: Any = nbformat.read
    stored, fresh = (read(PROJECT / "docs/example.ipynb", as_version=4) for _ in range(2))
    nbclient.NotebookClient(fresh, timeout=600).execute()
    assert shown(fresh) == shown(stored)
    forms = {form for output in shown(fresh) if isinstance(output, dict) for form in output}
    assert forms >= {"text/html", "image/svg+xml", "text/latex"}
