"""Exact polynomials in one variable."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import lcm
from numbers import Rational
from operator import index
from typing import Any, SupportsIndex, TypeVar, Union, cast, overload

from ._calls import warn
from ._native import InputError, digits, integer
from ._scope import Scope

Number = Union[int, Fraction]
Self = TypeVar("Self", bound="Polynomial")

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(decimal: str) -> Number:
    """From the library's form, such as `"9/2"`."""
    top, _, bottom = decimal.partition("/")
    return Fraction(integer(top), integer(bottom)) if bottom else integer(top)


def _exact(value: Any) -> Number | None:
    """An integer or a fraction of Python, Sage or NumPy, as an `int` if it is one."""
    if not isinstance(value, Rational):
        return None
    # Sage has methods where the others have properties.
    parts: list[Any] = [value.numerator, value.denominator]
    top, bottom = (int(part() if callable(part) else part) for part in parts)
    return top if bottom == 1 else Fraction(top, bottom)


def _integer_equal_to(value: Any) -> int | None:
    """Such as 4 for the float 4.0."""
    try:
        return int(value) if int(value) == value else None
    except (TypeError, ValueError, ArithmeticError):
        return None


class Polynomial:
    """A polynomial with rational coefficients, given from degree 0 up. It cannot be changed.

    >>> f = Polynomial([1, 0, 2], "q")
    >>> f, f(3), f.coefficients
    (2q² + 1, 19, [1, 0, 2])

    It can be added, multiplied, raised to a power, divided exactly and tested for equality. In Sage,
    `QQ['q'](f)` converts it.
    """

    def __init__(self, coefficients: Iterable[SupportsIndex | Rational], variable: str) -> None:
        exact: list[Number] = []
        for given in coefficients:
            coefficient = _exact(given)
            if coefficient is None:
                raise InputError(f"a coefficient is an integer or a fraction, and not {given!r}")
            exact.append(coefficient)
        while exact and exact[-1] == 0:
            exact.pop()
        self._coefficients = tuple(exact)
        self._variable = variable

    @property
    def coefficients(self) -> list[Number]:
        """In its own `variable`, from degree 0 up, with no trailing zeros. Each is an `int` or a `Fraction`."""
        return list(self._coefficients)

    @property
    def variable(self) -> str:
        """The letter in which it is written."""
        return self._variable

    def degree(self) -> int:
        """The degree, which is -1 for the polynomial 0."""
        return len(self._coefficients) - 1

    @overload
    def __call__(self, value: SupportsIndex | Rational, /) -> Number: ...
    @overload
    def __call__(self, value: Any = None, /, **named: Any) -> Any: ...
    def __call__(self, value: Any = None, /, **named: Any) -> Any:
        """The value at a number, as `f(3)` or `f(q=3)`, or at an element of any ring."""
        return self._at(_argument(value, named, [self._variable])[1])

    def _at(self, point: Any) -> Any:
        exact = _exact(point)
        point = point if exact is None else exact
        # Other rings may not know Python's fractions, so there is one division at the end.
        denominator = lcm(*(coefficient.denominator for coefficient in self._coefficients))
        total = 0 * point
        for coefficient in reversed(self._coefficients):
            total = total * point + int(coefficient * denominator)
        if exact is not None:
            return _exact(Fraction(total, denominator))
        return total if denominator == 1 else total / denominator

    def _in(self, variable: str) -> Sequence[Number] | None:
        """The coefficients in some variable, if it can be written in that."""
        return self._coefficients if variable == self._variable or self.degree() < 1 else None

    def _beside(self, other: object) -> tuple[Polynomial, Sequence[Number], Sequence[Number]] | None:
        """The one whose variable the two can share, and the coefficients of each in that."""
        if not isinstance(other, Polynomial):
            other = self._read(other)
        if not isinstance(other, Polynomial):
            return None
        # A count takes the variable of a polynomial that is none, and which cannot change its own.
        is_other_first = isinstance(self, Count) and not isinstance(other, Count)
        for model in [other, self] if is_other_first else [self, other]:
            left, right = self._in(model._variable), other._in(model._variable)
            if left is not None and right is not None:
                return model, left, right
        return None

    def _read(self, other: Any) -> Polynomial | None:
        """A number, or a polynomial of Sage in the same variable."""
        if isinstance(other, Rational):
            return type(self)([other], self._variable)
        is_sage_polynomial = hasattr(other, "variable_name") and hasattr(other, "list")
        if not is_sage_polynomial or self._in(other.variable_name()) is None:
            return None
        if not all(isinstance(coefficient, Rational) for coefficient in other.list()):
            return None
        kind = type(self) if other.variable_name() in ("v", "q") else Polynomial
        return kind(other.list(), other.variable_name())

    def _combine(self: Self, other: object, operation: Callable[..., list[Number]]) -> Self:
        shared = self._beside(other)
        if shared is None:
            return cast(Self, NotImplemented)
        model, left, right = shared
        return cast(Self, type(model)(operation(left, right), model._variable))

    def __add__(self: Self, other: Self | Number) -> Self:
        return self._combine(other, _sum)

    def __mul__(self: Self, other: Self | Number) -> Self:
        return self._combine(other, _product)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self: Self) -> Self:
        return self * -1

    def __sub__(self: Self, other: Self | Number) -> Self:
        return self + -other

    def __rsub__(self: Self, other: Number) -> Self:
        return -self + other

    def __truediv__(self: Self, other: Self | Number) -> Self:
        return self._combine(other, _quotient)

    def __pow__(self: Self, exponent: SupportsIndex) -> Self:
        if index(exponent) < 0:
            raise InputError("a polynomial has no negative powers")
        power = type(self)([1], self._variable)
        for _ in range(index(exponent)):
            power = power * self
        return power

    def __eq__(self, other: object) -> bool:
        shared = self._beside(other)
        return NotImplemented if shared is None else list(shared[1]) == list(shared[2])

    def __hash__(self) -> int:
        # These are the same in v and in q. A constant has the hash of its number.
        leading = self._coefficients[-1] if self else 0
        return hash((self.degree(), leading) if self.degree() > 0 else leading)

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def _spelled(self, power: Callable[[int], str], fraction: str) -> str:
        text = ""
        for degree, coefficient in reversed(list(enumerate(self._coefficients))):
            if coefficient == 0:
                continue
            monomial = "" if degree == 0 else self._variable + (power(degree) if degree > 1 else "")
            size = abs(coefficient.numerator)
            term = monomial if size == 1 and monomial else digits(size) + monomial
            if coefficient.denominator > 1:
                term = fraction % (term, digits(coefficient.denominator))
            signs = (" - ", " + ") if text else ("-", "")
            text += signs[coefficient > 0] + term
        return text or "0"

    def __repr__(self) -> str:
        return self._spelled(lambda degree: str(degree).translate(_SUPERSCRIPTS), "%s/%s")

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    def latex(self) -> str:
        """As LaTeX, without dollar signs."""
        return self._spelled(lambda degree: f"^{{{degree}}}", r"\frac{%s}{%s}")

    _latex_ = latex

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sage(self) -> Any:
        """The same polynomial in Sage, as an element of `QQ['v']` or the like."""
        # It is not called `_sage_`, since Sage would then convert a factor unasked, and `(2 * k)(4)` be at v = 4.
        from sage.all import QQ

        return self._polynomial_(QQ[self._variable])

    def _polynomial_(self, ring: Any) -> Any:
        """Sage asks for this in `ring(self)`. The names of the ring's variables say what is meant."""
        names = sorted(ring.variable_names(), key=lambda name: name != self._variable)
        for name in names:
            if (coefficients := self._in(name)) is not None:
                base, generator = ring.base_ring(), ring.gens_dict()[name]
                exact = [base(own.numerator) / base(own.denominator) for own in coefficients]
                return sum((ring(own) * generator**degree for degree, own in enumerate(exact)), ring.zero())
        raise InputError(f"this is a polynomial in {self._variable}, which is no variable of the ring")


class Count(Polynomial):
    """A number that depends on q, as a polynomial in v = q - 1 or in q.

    **Its argument is always q**, whichever variable it is written in.

    >>> k = 2 * v**2 + 4 * v + 1
    >>> k(3), k(v=2), k.in_q(), k == k.in_q()
    (17, 17, 2q² - 1, True)

    One that comes from a result warns if it is evaluated at a q for which that is not proved. In Sage, `QQ['v'](k)`
    and `QQ['q'](k)` convert it.
    """

    _scope: Scope | None = None

    def __init__(self, coefficients: Iterable[SupportsIndex | Rational], variable: str = "v") -> None:
        if variable not in ("v", "q"):
            raise InputError(f"a count is written in v or in q, and not in {variable!r}")
        super().__init__(coefficients, variable)

    def in_q(self) -> Count:
        """The same count, written in q."""
        return self._rewritten("q")

    def in_v(self) -> Count:
        """The same count, written in v = q - 1."""
        return self._rewritten("v")

    def _rewritten(self, variable: str) -> Count:
        count = Count(self._in(variable) or [], variable)
        count._scope = self._scope
        return count

    def _in(self, variable: str) -> Sequence[Number] | None:
        if {variable, self._variable} != {"v", "q"}:
            return super()._in(variable)
        # Horner's scheme, with q - 1 for v or v + 1 for q.
        old_variable = [-1, 1] if variable == "q" else [1, 1]
        image = list(self._coefficients[-1:])
        for coefficient in reversed(self._coefficients[:-1]):
            image = _sum(_product(image, old_variable), [coefficient])
        return image

    @overload
    def __call__(self, value: SupportsIndex | Rational, /) -> Number: ...
    @overload
    def __call__(self, value: Any = None, /, **named: Any) -> Any: ...
    def __call__(self, value: Any = None, /, **named: Any) -> Any:
        """The value at a q, as `k(4)` or `k(q=4)`, or at a v, as `k(v=3)`."""
        name, point = _argument(value, named, ["q", "v"])
        if not named and not isinstance(point, Rational) and str(point) == "v":
            raise InputError("the argument of a count is q; to give the value of v, write `k(v=v)`")
        order = point if name == "q" else point + 1
        exact = _integer_equal_to(order)
        if self._scope and exact is not None and exact > 1 and (reason := self._scope.objection(exact)):
            warn(f"this count is not proved for q = {digits(exact)}: {reason}")
        return self._at(order if self._variable == "q" else order - 1)


def proved_count(decimals: Iterable[str], variable: str, scope: Scope) -> Count:
    """From the coefficients that the library gives, which are in v."""
    count = Count(map(number, decimals))
    count._scope = scope
    return count.in_q() if variable == "q" else count


def _argument(value: Any, named: dict[str, Any], names: list[str]) -> tuple[str, Any]:
    """The one variable that is given a value. Without a name it is the first."""
    given = list(named.items()) + ([] if value is None else [(names[0], value)])
    if len(given) != 1 or given[0][0] not in names:
        raise TypeError(f"this polynomial takes one value, for {' or '.join(names)}")
    return given[0]


def _sum(left: Sequence[Number], right: Sequence[Number]) -> list[Number]:
    return [a + b for a, b in zip_longest(left, right, fillvalue=0)]


def _product(left: Sequence[Number], right: Sequence[Number]) -> list[Number]:
    product: list[Number] = [0] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            product[i + j] += a * b
    return product


def _quotient(left: Sequence[Number], right: Sequence[Number]) -> list[Number]:
    if not right:
        raise ZeroDivisionError("division of a polynomial by 0")
    rest = list(left)
    quotient: list[Number] = [0] * (len(left) - len(right) + 1)
    for i in reversed(range(len(quotient))):
        quotient[i] = Fraction(rest[i + len(right) - 1], right[-1])
        for j, b in enumerate(right):
            rest[i + j] -= quotient[i] * b
    if any(rest):
        raise InputError("this quotient is no polynomial")
    return quotient


#: The count q - 1, from which others can be written.
v = Count([0, 1], "v")
#: The count q.
q = Count([0, 1], "q")
