"""Waiting for the compiled code, which works on a thread of its own."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from time import monotonic
from typing import Any

from ._native import Call
from ._progress import Display
from ._types import Progress

# Python can act on Ctrl-C only between two waits.
TICK_MILLISECONDS = 100
# A job that has been stopped may still be saving a checkpoint, or freeing its tables.
SECONDS_TO_STOP = 2


class QuatternWarning(UserWarning):
    """Something may not be what was meant: an option that is ignored, say, or a q that a count is not proved for."""


def warn(message: str) -> None:
    """The warning cites the user's line, and not one of this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, QuatternWarning, stacklevel=level)


def tell(message: str) -> None:
    """Takes a message as the command prints it."""
    if message.startswith("warning: "):
        warn(message.removeprefix("warning: "))
    elif sys.stderr is not None:
        print(message, file=sys.stderr, flush=True)


def values(call: Call, progress: Progress) -> Iterator[Any]:
    """Yields each value of a call as it comes. The work stops if this is interrupted or dropped."""
    display, waiting_since = Display(), monotonic()
    try:
        while (ready := _take(call, display)) is not None:
            if ready:
                display.clear()
                yield from ready
                waiting_since = monotonic()
            elif callable(progress):
                progress(*call.progress()[:2])
            elif progress:
                display.update(call, monotonic() - waiting_since)
    except BaseException:
        _stop(call)
        raise
    finally:
        display.clear()


def value(call: Call, progress: Progress) -> Any:
    """Waits for a call that has one value."""
    [only] = values(call, progress)
    return only


def _take(call: Call, display: Display) -> list[Any] | None:
    try:
        return call.take(TICK_MILLISECONDS)
    finally:
        # How the input was read may explain an error.
        for message in call.messages():
            display.clear()
            tell(message)


def _stop(call: Call) -> None:
    call.cancel()
    deadline = monotonic() + SECONDS_TO_STOP
    try:
        while monotonic() < deadline and call.take(TICK_MILLISECONDS) is not None:
            pass
    except (KeyboardInterrupt, Exception):
        # The job ends with an error, but the caller is to see the one for which it was stopped.
        return
