"""Counting, finding, listing and sampling the copies of a pattern."""

from __future__ import annotations

import json
import os
import secrets
from collections.abc import Generator, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack

from . import _native
from ._graphs import Host, Names, Pattern, _file_options, as_host, as_pattern
from ._native import Control
from ._options import Graph, Node, QueryOptions, split, unsigned

if TYPE_CHECKING:
    from numpy.typing import NDArray

Copy = tuple[Node, ...]


class Tally(NamedTuple):
    """`counts[i, j]` copies go through `items[i]` in the role `columns[j]`."""

    #: The host's vertices in the order of `Host.nodes`, or its edges as pairs.
    items: Sequence[Any]
    #: "count", or for each orbit "orbit_" and its first pattern vertex or edge (by index, if the pattern is an object).
    columns: list[str]
    #: int64, or Python integers if a count is 2**63 or more.
    counts: NDArray[Any]


def _queries(patterns: list[Pattern], options: QueryOptions) -> tuple[list[_native.Query], Any, Control]:
    """The queries, the host's `columns`, and the control."""
    chosen, control = split(options, QueryOptions.__optional_keys__)
    columns = chosen.pop("columns", None)
    return [_native.Query(pattern._pattern, **chosen) for pattern in patterns], columns, control


def _prepare(host: Graph, patterns: list[Pattern], options: QueryOptions) -> tuple[Host, list[_native.Query], Control]:
    queries, columns, control = _queries(patterns, options)
    return as_host(host, control, columns), queries, control


def count(host: Graph, pattern: Graph, **options: Unpack[QueryOptions]) -> int:
    """The exact number of the host's subgraphs that are isomorphic to the pattern.

    >>> count("K4", "C4"), count("K4", "C4", induced=True)
    (3, 0)
    """
    return count_all(host, [pattern], **options)[0]


def count_all(host: Graph, patterns: Iterable[Graph], **options: Unpack[QueryOptions]) -> list[int]:
    """Each pattern's count, from one pass over the host."""
    if isinstance(patterns, str):
        raise TypeError("patterns must be a list of patterns, not one str")
    queries, columns, control = _queries([as_pattern(pattern) for pattern in patterns], options)
    if queries and isinstance(host, str | os.PathLike):
        return _native.count_file(queries, host, _file_options({"columns": columns}), control)
    host = as_host(host, control, columns)
    return _native.count_all(queries, host._host, control) if queries else []


def find(host: Graph, pattern: Graph, **options: Unpack[QueryOptions]) -> Copy | None:
    """One copy, as the image of each of the pattern's vertices, or None if there is none."""
    host, (query,), control = _prepare(host, [as_pattern(pattern)], options)
    ids = query.find(host._host, control)
    return None if ids is None else tuple(host._names.of(ids))


def copies(host: Graph, pattern: Graph, **options: Unpack[QueryOptions]) -> Generator[Copy, None, None]:
    """Every copy once, lazily. Dropping or closing the iterator stops the work behind it.

    >>> sorted(map(sorted, copies("a-b,b-c", "K2")))
    [['a', 'b'], ['b', 'c']]
    """
    pattern = as_pattern(pattern)
    host, (query,), control = _prepare(host, [pattern], options)
    return _rows(query.copies(host._host, control), len(pattern.nodes), host._names, control)


def sample(
    host: Graph, pattern: Graph, n: int, *, seed: int | None = None, **options: Unpack[QueryOptions]
) -> list[Copy]:
    """`n` copies, uniform and independent, or none if the host has none. A seed fixes them."""
    pattern, n = as_pattern(pattern), unsigned(n, "n", 64)
    host, (query,), control = _prepare(host, [pattern], options)
    return list(_rows(query.sample(host._host, n, seed_of(seed), control), len(pattern.nodes), host._names, control))


def seed_of(seed: int | None) -> int:
    return secrets.randbits(64) if seed is None else unsigned(seed, "seed", 64)


def _rows(source: _native.Copies, width: int, names: Names, control: Control) -> Generator[Copy, None, None]:
    while batch := source.batch(control):
        yield from zip(*[names.of(batch)] * width, strict=True)


def vertex_counts(
    host: Graph, pattern: Graph, *, orbits: bool = False, **options: Unpack[QueryOptions]
) -> NDArray[Any]:
    """The copies through each vertex, in the order of `Host.nodes`: for a networkx graph, `list(graph)`.

    With `orbits` there is a column for each role in the pattern, in the order of the roles' first vertices.
    The type is int64, or Python integers if a count is 2**63 or more.

    >>> vertex_counts([(0, 1), (0, 2), (0, 3)], "P3")
    array([3, 2, 2, 2])
    """
    host, (query,), control = _prepare(host, [as_pattern(pattern)], options)
    counts = counts_of(query.tally(host._host, "vertex", orbits, control))
    return counts if orbits else counts[:, 0]


def tally(
    host: Graph,
    pattern: Graph,
    *,
    per: Literal["vertex", "edge"] = "vertex",
    orbits: bool = False,
    **options: Unpack[QueryOptions],
) -> Tally:
    """The copies through each vertex or edge, with the names of the rows and columns."""
    import numpy as np

    if per not in ("vertex", "edge"):
        raise ValueError(f"per must be 'vertex' or 'edge', not {per!r}")
    host, (query,), control = _prepare(host, [as_pattern(pattern)], options)
    columns, ends, _ = table = query.tally(host._host, per, orbits, control)
    nodes = host.nodes
    edges = [(nodes[u], nodes[v]) for u, v in np.frombuffer(ends, np.uint32).reshape(-1, 2).tolist()]
    return Tally(nodes if per == "vertex" else edges, columns, counts_of(table))


def counts_of(table: _native._Table) -> NDArray[Any]:
    import numpy as np

    columns, _, cells = table
    counts = np.array(cells, object) if isinstance(cells, list) else np.frombuffer(cells, np.int64)
    return counts.reshape(-1, len(columns))


def explain(host: Graph, pattern: Graph, **options: Unpack[QueryOptions]) -> dict[str, Any]:
    """The plan for a count, with its expected time and memory, as `surfsplit explain --json` prints it."""
    host, (query,), control = _prepare(host, [as_pattern(pattern)], options)
    return dict(json.loads(query.explain(host._host, control)))
