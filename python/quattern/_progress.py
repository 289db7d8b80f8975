"""What a long call shows of itself: a bar in a notebook or on a terminal, and a line each minute in a log."""

from __future__ import annotations

import sys
from typing import Any

from ._native import Call

# In seconds, as for the command.
DELAY = 1
SIZE_AFTER = 3
BETWEEN_LINES = 60


class Display:
    """It shows nothing until it is updated."""

    def __init__(self) -> None:
        self._has_given_size = False
        self._minutes = 0
        # The characters that a terminal shows, or the output that a notebook does.
        self._width = 0
        self._output: Any = None
        self._has_bar = False

    def update(self, call: Call, seconds: float) -> None:
        if seconds < DELAY or sys.stderr is None:
            return
        if seconds >= SIZE_AFTER and not self._has_given_size and (size := call.size()):
            self._has_given_size = True
            self.clear()
            print(f"note: {size}", file=sys.stderr, flush=True)
        stage, fraction, states = call.progress()
        stage = (stage or "starting") + (f" ({states} states)" if states else "")
        line = f"{stage}, {fraction:.0%} after {seconds:.0f} s"
        if _is_notebook():
            self._show_bar(line, fraction)
        elif sys.stderr.isatty():
            self._overwrite(line)
        elif seconds // BETWEEN_LINES > self._minutes:
            self._minutes = int(seconds // BETWEEN_LINES)
            print(f"progress: {line}", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            self._overwrite("")
        if self._has_bar:
            self._output.update({"text/plain": ""}, raw=True)
            self._has_bar = False

    def _overwrite(self, line: str) -> None:
        print(f"\r{line.ljust(self._width)}\r", end="", file=sys.stderr, flush=True)
        self._width = len(line)

    def _show_bar(self, line: str, fraction: float) -> None:
        import html

        bar = f'<progress value="{fraction:.3f}" max="1"></progress> {html.escape(line)}'
        forms = {"text/plain": line, "text/html": bar}
        self._has_bar = True
        if self._output is None:
            self._output = sys.modules["IPython"].display.display(forms, raw=True, display_id=True)
        else:
            self._output.update(forms, raw=True)


def _is_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
