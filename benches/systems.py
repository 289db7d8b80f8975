"""How many seeded small systems end with an exact answer, and whether each answer is right.

Run `python3 benches/systems.py target/release/quattern`. Any further arguments go to `count`.
"""

import json
import random
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import prod
from typing import Any

Json = dict[str, Any]

SYSTEMS_OF_EACH_KIND = 100
PRIMES = (7, 11, 13)
EXPLICIT = {"character", "roots", "elliptic"}


def coefficient(rng: random.Random) -> str:
    return str(rng.choice([1, 1, 1, -1, -1, 2, -2, 3]))


def term(rng: random.Random, variables: str, degree: int) -> str:
    return "*".join([f"({coefficient(rng)})", *rng.choices(variables, k=degree)])


def polynomial(rng: random.Random, variables: str, terms: int, degree: int) -> str:
    """Its first term has the whole degree."""
    degrees = [degree, *(rng.randint(0, degree) for _ in range(terms - 1))]
    return "(" + " + ".join(term(rng, variables, own) for own in degrees) + ")"


def sparse(rng: random.Random) -> list[str]:
    variables = "abcd"[: rng.randint(2, 4)]
    equations = [polynomial(rng, variables, rng.randint(3, 5), rng.randint(3, 4)) for _ in range(rng.randint(1, 2))]
    return [f"{f} = 0" for f in equations] + [f"{t} != 0" for t in variables if rng.random() < 0.25]


def quadrics(rng: random.Random) -> list[str]:
    """One quadric, or the two that span a pencil."""
    variables = "abcd"[: rng.randint(2, 4)]

    def quadric() -> str:
        squares = [f"({coefficient(rng)})*{t}^2" for t in variables if rng.random() < 0.7]
        return " + ".join([*squares, polynomial(rng, variables, rng.randint(2, 4), 2)]) + " = 0"

    return [quadric() for _ in range(rng.randint(1, 2))]


def binomials(rng: random.Random) -> list[str]:
    variables = "abcd"[: rng.randint(2, 4)]
    sides = [[term(rng, variables, rng.randint(low, 6)) for low in (2, 0)] for _ in range(rng.randint(1, 3))]
    return [" = ".join(pair) for pair in sides]


def determinants(rng: random.Random) -> list[str]:
    """A matrix of order 3, symmetric or not, whose entries are linear."""
    variables, is_symmetric = "abcde"[: rng.randint(2, 5)], rng.random() < 0.5
    m = [[polynomial(rng, variables, rng.randint(1, 2), int(rng.random() < 0.8)) for _ in range(3)] for _ in range(3)]
    if is_symmetric:
        m = [[m[min(i, j)][max(i, j)] for j in range(3)] for i in range(3)]
    products = [f"{m[0][j]}*({m[1][j - 2]}*{m[2][j - 1]} - {m[1][j - 1]}*{m[2][j - 2]})" for j in range(3)]
    return [" + ".join(products) + rng.choice([" = 0", " = 0", " != 0"])]


def discriminants(rng: random.Random) -> list[str]:
    """That of a quadratic or a cubic with short coefficients is 0, is not, or is a square."""
    variables = "abc"[: rng.randint(2, 3)]
    a, b, c, d = (polynomial(rng, variables, rng.randint(1, 2), rng.randint(0, 1)) for _ in range(4))
    cubic = f"{b}^2*{c}^2 - 4*{a}*{c}^3 - 4*{b}^3*{d} - 27*{a}^2*{d}^2 + 18*{a}*{b}*{c}*{d}"
    return [rng.choice([f"{b}^2*{d}^2 - 4*{a}*{c}", cubic]) + rng.choice([" = 0", " = 0", " != 0", " = t^2"])]


KINDS: list[Callable[[random.Random], list[str]]] = [sparse, quadrics, binomials, determinants, discriminants]


def count(conditions: str, *options: str) -> Json:
    command = [sys.argv[1], "count", "--format", "json", "--jobs", "1", *options, "--", conditions]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        sys.exit(f"{conditions}: {done.stderr}")
    answer: Json = json.loads(done.stdout)
    return answer


def value(coefficients: list[str], x: int) -> Fraction:
    return sum((Fraction(c) * x**k for k, c in enumerate(coefficients)), Fraction())


def named_value(name: Json, p: int) -> int:
    if name["kind"] == "character":
        return int(name["values"][p % name["modulus"]])
    if name["kind"] == "roots":
        return sum(value(name["polynomial"], x) % p == 0 for x in range(p))
    if name["kind"] == "elliptic":
        a1, a2, a3, a4, a6 = map(int, name["weierstrass"])
        sides = (y * y + a1 * x * y + a3 * y - x**3 - a2 * x * x - a4 * x - a6 for x in range(p) for y in range(p))
        return p - sum(side % p == 0 for side in sides)
    return direct(name["conditions"], p)


def direct(conditions: str, p: int) -> int:
    """Without the rule `linear`, the direct counter does nearly all of the work."""
    return int(count(conditions, "--greedy", "--without", "linear", "--q", str(p))["at_q"]["total"])


def answer_at(answer: Json, p: int) -> Fraction:
    if "formula" not in answer:
        cases = [case for case in answer.get("cases", []) if p % case["modulus"] in case["residues"]]
        return value((cases or [answer])[0]["total"], p - 1)
    values = {name["name"]: named_value(name, p) for name in answer["names"]}
    terms = answer["formula"]["terms"]
    products = (value(own["coefficient"], p - 1) * prod(values[name] for name in own["factors"]) for own in terms)
    return value(answer["formula"]["polynomial"], p - 1) + sum(products)


def outcome(conditions: str) -> str:
    answer = count(conditions, *sys.argv[2:])
    kinds = {name["kind"] for name in answer.get("names", [{"kind": "unresolved"}])}
    if not answer["complete"] and "unresolved" in kinds:
        return "open"
    for p in set(PRIMES) - set(answer["excluded_primes"]):
        if answer_at(answer, p) != direct(conditions, p):
            sys.exit(f"{conditions}: the answer is wrong at q = {p}")
    return "cases" if answer["complete"] else "formula" if kinds <= EXPLICIT else "open"


def sample(kind: Callable[[random.Random], list[str]]) -> list[str]:
    return [", ".join(kind(random.Random(seed))) for seed in range(SYSTEMS_OF_EACH_KIND)]


def main() -> None:
    print(f"{'':15}{'cases':>8}{'formula':>8}{'open':>8}")
    with ThreadPoolExecutor(2) as pool:
        for kind in KINDS:
            found = Counter(pool.map(outcome, sample(kind)))
            print(f"{kind.__name__:15}{found['cases']:8}{found['formula']:8}{found['open']:8}")


if __name__ == "__main__":
    main()
