"""The types and keyword arguments that many functions share."""

import operator
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ._native import Control

FilePath: TypeAlias = str | os.PathLike[str]
#: One of the caller's vertex objects, or a file's id.
Node: TypeAlias = Any
Edge: TypeAlias = tuple[Node, Node]
#: A path, a spec, a networkx or igraph graph, a sparse matrix, a table, edges, faces, or a `Host` or `Pattern`.
Graph: TypeAlias = Any
#: An attribute's or a column's name, or the values themselves.
Values: TypeAlias = str | Iterable[Any]
#: Two columns: "from,to", "2,3" by number from 1, or a pair of names.
Columns: TypeAlias = str | Sequence[Any]
Engine: TypeAlias = Literal["auto", "dp", "search", "formulas", "halves", "frontier"]


class Limits(TypedDict, total=False):
    """What one call may use."""

    threads: int
    memory: int | str | None
    scratch: FilePath | None
    timeout: float | None
    progress: Callable[[str, int, int], object] | None


class QueryOptions(Limits, total=False):
    """Which copies count, and how they are found. `columns` is for a host that is a table."""

    induced: bool
    embedded: bool
    colourful: bool
    engine: Engine
    decomposition: Literal["auto", "surface", "elimination"]
    merge: Literal["product", "dpt"]
    columns: Columns


class Reading(TypedDict, total=False):
    """How a graph is read."""

    format: str
    columns: Columns
    header: bool
    delimiter: str
    comments: str
    vertex_id: str
    label_file: FilePath
    vertex_label: Values
    edge_label: Values
    edge_weight: Values
    vertices: int


class HostOptions(Reading, Limits, total=False):
    """How a host is read, and what that may use."""


def check_keywords(options: Mapping[str, object], known: frozenset[str]) -> None:
    if unknown := options.keys() - known:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}; the options are {', '.join(sorted(known))}")


def split(options: Mapping[str, Any], known: frozenset[str]) -> tuple[dict[str, Any], Control]:
    """Returns the options that are not limits, and a control whose time limit starts now."""
    check_keywords(options, known)
    limits = {key: value for key, value in options.items() if key in Limits.__optional_keys__}
    return {key: value for key, value in options.items() if key not in limits}, Control(**limits)


def control_of(limits: Limits) -> Control:
    return split(limits, Limits.__optional_keys__)[1]


def unsigned(value: int, name: str, bits: int) -> int:
    number = operator.index(value)
    if not 0 <= number < 1 << bits:
        raise ValueError(f"{name} must be from 0 to 2**{bits} - 1, not {number}")
    return number
