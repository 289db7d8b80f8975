"""Exact formulas, against the numbers at one q."""

import pytest

from quattern import InputError, QuatternWarning, characters, count, q


@pytest.mark.parametrize(
    "conditions",
    [
        "y^2 = x^3 - x",
        "x^3 = 2",
        "y^2 = x^5 + x + 1, y != 0",
        "a^2 = 5, b^2 = 7, c^2 = 11",
        "y^2 = x^4 + x + 1, a^2 = -1",
    ],
)
def test_a_formula_has_the_values_of_the_count(conditions: str) -> None:
    result = count(conditions)
    assert result.formula is not None
    assert result.formula.is_explicit
    for order in [9, 13, 19, 169]:
        at_q = count(conditions, q=order).at_q
        assert at_q is not None
        if all(order % p for p in result.excluded_primes):
            assert result.formula(order) == at_q.total


def test_each_part_has_a_formula() -> None:
    formulas, at_q = characters("elliptic.roots").formulas, characters("elliptic.roots", q=13).at_q
    assert formulas is not None
    assert at_q is not None
    assert {13**d: formula(13) for (d, _), formula in formulas.items()} == at_q.parts
    coefficient, [curve] = formulas[3, 0].terms[0]
    assert (coefficient, curve.weierstrass, curve.conductor) == (q - 1, [0, 0, 0, -1, 0], 32)


def test_a_polynomial_needs_no_formula_and_what_is_unresolved_has_no_value() -> None:
    whole, part = characters("D4"), characters("D4", without=["nonabelian_core", "orbit_method"])
    assert (whole.formula, whole.formulas, whole.names) == (None, None, [])
    assert part.formula is not None
    assert not part.formula.is_explicit
    with pytest.raises(InputError, match="unresolved"):
        part.formula(5)


def test_a_formula_warns_at_a_prime_that_it_leaves_out() -> None:
    formula = count("y^2 = x^6 + 1").formula
    assert formula is not None
    with pytest.warns(QuatternWarning, match="p = 2"):
        formula(4)


def test_a_greedy_run_has_no_thorough_search() -> None:
    assert [name.kind for name in count("y^2 = x^3 - x", greedy=True).names] == ["unresolved"]
