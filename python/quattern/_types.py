"""What the keywords take, as types."""

from collections.abc import Callable, Sequence, Set
from os import PathLike
from typing import Any, Literal, Protocol, SupportsIndex, Union


class SageObject(Protocol):
    """Anything of Sage's. Which ones are taken is said with each function."""

    def category(self) -> Any: ...


#: An `int`, or an integer of Sage or NumPy.
Integer = SupportsIndex
#: An integer, or a text such as `"5^2"`.
Order = Union[Integer, str]
Path = Union[str, PathLike[str]]
Paths = Union[Path, Sequence[Path]]
Names = Union[str, Sequence[str]]
#: A type, the path or the text of a `.roots` file, a Cartan matrix, or a type, poset or graph of Sage.
Group = Union[Path, Sequence[Sequence[Integer]], Sequence[Union[str, Integer]], SageObject]
Groups = Union[Group, Sequence[Group]]
#: The paths or the texts of `.rules` files.
Rules = Paths
Nodes = Union[Integer, str, Sequence[Integer], Set[Integer]]
#: A root is its number, a text such as `"0120"` or `"a1+a2"`, or within a list its coefficients.
Roots = Union[Nodes, Sequence[Union[Integer, str, Sequence[Integer]]]]
#: A word, a text such as `"w0"` or `"perm:3412"`, or an element of a Coxeter group of Sage.
Element = Union[str, Sequence[Integer], SageObject]
Labelling = Literal["bourbaki", "chevie"]
Job = Literal["classes", "characters"]
#: Whether progress is shown, or a function that is given the stage and the part of it that is done.
Progress = Union[bool, Callable[[str, float], object]]
