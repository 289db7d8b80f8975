"""The result of `roots`."""

from ._records import Field, Record, TypesetResult, each, numbers, plain


class Root(Record):
    """A positive root, or a basis vector of a Lie ring."""

    number = Field(int, "That by which options and results name it.")
    height = Field(int, "Its height in the type.")
    level = Field(int, "Only a root of a radical or a pattern has this height in the smaller group.")
    coefficients = Field(numbers, "Those of the simple roots.")
    label = Field(str, "Such as `0120`.")

    def __index__(self) -> int:
        """So that it can stand in a list of roots."""
        return self.number


class RootTable(TypesetResult):
    """The numbered roots of a group. If it has a q, `format("gap")` gives U(q) itself."""

    type = Field(str, "The name of the group.")
    bad_primes = Field(numbers, "Those that divide a coefficient of a root, or at which a Lie ring has no group.")
    roots = Field(each(Root), "In the order of their numbers.")
    commutators = Field(each(plain), "With `commutators=True`: each pair of `roots`, with its `factors`.")
    brackets = Field(each(plain), "Only a Lie ring has these: each pair of `roots`, with its `terms`.")
