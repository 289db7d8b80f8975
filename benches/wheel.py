"""The speed targets of the installed Python package, which docs/performance.md quotes.

`python benches/wheel.py target/release/quattern` takes the command that cargo has built, for comparison.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

import quattern

IMPORT_TARGET = 0.05
SMALL_TARGET = 0.001
RATIO_TARGET = 1.05
TURNS = 7

SMALL: dict[str, Callable[[], object]] = {
    'classes("B2").total': lambda: quattern.classes("B2").total,
    'characters("B2").total': lambda: quattern.characters("B2").total,
    'count("a*b = 1").total': lambda: quattern.count("a*b = 1").total,
    'kl("A3", y=[2], x=[2, 1, 3, 2]).P': lambda: quattern.kl("A3", y=[2], x=[2, 1, 3, 2]).P,
}
# Each with the same job as a command.
LARGE: dict[str, Callable[[], quattern.Result]] = {
    "classes E8 --term 7": lambda: quattern.classes("E8", term=7, progress=False),
    "classes E6 --p 2": lambda: quattern.classes("E6", p=2, progress=False),
    "characters A13": lambda: quattern.characters("A13", progress=False),
    "characters C6 --p 2": lambda: quattern.characters("C6", p=2, progress=False),
    "classes C6 --q 2 --direct": lambda: quattern.classes("C6", q=2, direct=True, progress=False),
    "lusztig D6": lambda: quattern.lusztig("D6", progress=False),
}


def seconds(run: Callable[[], object]) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def import_seconds() -> float:
    program = "import time; start = time.perf_counter(); import quattern; print(time.perf_counter() - start)"
    return float(subprocess.check_output([sys.executable, "-c", program]))


def verdict(measured: float, target: float) -> str:
    return "" if measured <= target else ", missed"


def main(command: str) -> None:
    print("| call | time | target |\n|---|---|---|")
    taken = statistics.median(import_seconds() for _ in range(31))
    print(f"| `import quattern` | {taken * 1e3:.0f} ms | 50 ms{verdict(taken, IMPORT_TARGET)} |")
    for name, small in SMALL.items():
        taken = statistics.median(seconds(small) for _ in range(1001))
        print(f"| `{name}` | {taken * 1e3:.2f} ms | 1 ms{verdict(taken, SMALL_TARGET)} |")

    print("\n| job | in Python | the command | ratio (target 1.05) |\n|---|---|---|---|")
    for line, large in LARGE.items():
        words = [command, *line.split(), "--format", "json"]
        run = partial(subprocess.run, words, check=True, capture_output=True)
        turns = [(seconds(large), seconds(run)) for _ in range(TURNS)]
        own, other = (statistics.median(column) for column in zip(*turns))
        ratio = statistics.median(own / other for own, other in turns)
        print(f"| `{line}` | {own:.2f} s | {other:.2f} s | {ratio:.2f}{verdict(ratio, RATIO_TARGET)} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
