"""Polynomials are exact, and a count is a function of q however it is written."""

import pickle
import random
from fractions import Fraction

import pytest

import quattern
from quattern import Count, InputError, Polynomial, QuatternWarning, q, v


def total(result: "quattern.Report[quattern.ClassFamily]") -> Count:
    assert result.total is not None
    return result.total


def test_the_example_of_the_interface() -> None:
    k = total(quattern.classes("B2", q=4))
    assert (k.coefficients, k(4), k(q=4), k(v=3), k.degree()) == ([1, 4, 5], 58, 58, 58, 2)
    assert all(type(own) is int for own in [*k.coefficients, k(4)])
    assert quattern.kl("A3", y=[2], x=[2, 1, 3, 2]).P.coefficients == [1, 1]


def test_a_count_is_the_same_in_v_and_in_q() -> None:
    k = total(quattern.classes("A2"))
    assert (str(k), str(k.in_q()), k.in_q().coefficients) == ("v² + 3v + 1", "q² + q - 1", [-1, 1, 1])
    assert k == k.in_q() == q**2 + q - 1 == v**2 + 3 * v + 1
    assert k.in_q()(5) == k(5) == k.in_q()(v=4) == 29
    assert len({k, k.in_q(), k.in_q().in_v()}) == 1
    assert k != q**2 + 3 * q + 1
    assert total(quattern.classes("A2", in_q=True)).variable == "q"


def test_arithmetic_agrees_with_that_of_the_values() -> None:
    source = random.Random(1)

    def draw() -> Count:
        coefficients = [Fraction(source.randint(-3, 3), source.randint(1, 2)) for _ in range(source.randint(0, 4))]
        return Count(coefficients, source.choice("vq"))

    for _ in range(200):
        f, g, point = draw(), draw(), source.randint(-5, 5)
        assert (f * g - g**2 + 1)(point) == f(point) * g(point) - g(point) ** 2 + 1
        assert (3 - f / 4)(point) == 3 - Fraction(f(point), 4)
        assert not g or f * g / g == f
        assert f.in_q().in_v().coefficients == f.in_v().coefficients


def test_constants_are_numbers() -> None:
    assert v - v == 0
    assert q - v == 1
    assert ((v - v).degree(), bool(v - v)) == (-1, False)
    assert hash(q - v) == hash(1)
    assert v != "v"


def test_polynomials_print_as_the_command_does() -> None:
    for in_q in [False, True]:
        result = quattern.characters("F4", p=3, in_q=in_q)
        assert result.parts is not None
        assert any(isinstance(own, Fraction) for part in result.parts for own in part.count.coefficients)
        lines = str(result).splitlines()
        assert all(any(line.endswith(f"  {part.count}") for line in lines) for part in result.parts)
        assert sum(part.count for part in result.parts) == result.total
    assert (-(v**10) * 9 / 2 - v + 1).latex() == r"-\frac{9v^{10}}{2} - v + 1"


def test_other_polynomials_are_evaluated_at_their_own_variable() -> None:
    pair = quattern.kl("A3", y=[2], x=[2, 1, 3, 2])
    assert (pair.P(2), pair.m(2), pair.m(v=2)) == (3, 10, 10)
    assert (pair.P, pair.m) == (q + 1, v**3 + v)
    assert (v * pair.m)(2) == 20
    assert pair.m != Polynomial(pair.m.coefficients, "q")
    with pytest.raises(TypeError):
        pair.m + pair.P
    with pytest.raises(TypeError, match="for v"):
        pair.m(q=2)


@pytest.mark.parametrize(
    ("result", "proved", "unproved", "reason"),
    [
        (quattern.classes("B2"), 9, 4, "leaves out p = 2"),
        (quattern.classes("B2", p=2, in_q=True), 2**70, 3, "powers of p = 2"),
        (quattern.characters("algebra 3 [e1, e2] = 7*e3"), 5, 49, "leaves out p = 7"),
    ],
)
def test_a_count_warns_at_a_q_for_which_it_is_not_proved(
    result: "quattern.Report[quattern.ClassFamily]", proved: int, unproved: int, reason: str
) -> None:
    assert result.parts is not None
    for k in [total(result), total(result).in_q(), result.parts[0].count]:
        assert k(proved) > 0
        with pytest.warns(QuatternWarning, match=reason) as caught:
            k(unproved)
        with pytest.warns(QuatternWarning, match=reason):
            k(v=float(unproved - 1))
        assert caught[0].filename == __file__


def test_a_case_warns_at_another_residue() -> None:
    [one, three] = quattern.count("x^2 + 1 = 0").cases or []
    assert one.total is not None
    assert (one.modulus, one.residues, one.total(5)) == (4, [1], 2)
    assert three.total == 0
    with pytest.warns(QuatternWarning, match="modulo 4"):
        one.total(7)


def test_numbers_may_have_any_number_of_digits() -> None:
    order = 7**6000
    result = quattern.classes("A2", q=order)
    assert result.at_q is not None
    assert result.at_q.total == total(result)(order) == order**2 + order - 1


def test_a_polynomial_can_be_stored() -> None:
    k = total(quattern.classes("G2"))
    assert pickle.loads(pickle.dumps(k)) == k


def test_nothing_inexact_is_taken() -> None:
    with pytest.raises(InputError):
        Count([0.5])  # type: ignore[list-item]
    with pytest.raises(TypeError):
        v * 0.5  # type: ignore[operator]
    with pytest.raises(InputError):
        v**-1
    with pytest.raises(InputError, match="no polynomial"):
        v / q
    with pytest.raises(InputError, match="argument of a count is q"):
        q(v)
