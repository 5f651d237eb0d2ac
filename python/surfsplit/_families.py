"""Families of subgraphs, held as decision diagrams."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Literal, Unpack

from . import _native
from ._counting import seed_of
from ._graphs import Names, as_host, as_pattern
from ._native import Control
from ._options import Edge, FilePath, Graph, Limits, Node, control_of, unsigned

Member = list[Edge]


def family(
    host: Graph,
    graph_class: Literal["planar", "outerplanar", "series-parallel", "cactus"] | None = None,
    *,
    subdivisions_of: Graph = None,
    copies_of: Graph = None,
    forbid: Iterable[Graph] | None = None,
    **limits: Unpack[Limits],
) -> Family:
    """The edge sets of a thin host that are in a class, that are subdivisions or copies of a pattern, or that
    contain no subdivision of any pattern in `forbid`.

    >>> family("K6", "planar").count()
    32071
    >>> family("K4", subdivisions_of="C3").counts_by_size()
    [0, 0, 0, 4, 3]
    """
    if sum(choice is not None for choice in (graph_class, subdivisions_of, copies_of, forbid)) != 1:
        raise TypeError("give exactly one of graph_class, subdivisions_of, copies_of and forbid")
    control = control_of(limits)
    host = as_host(host, control)
    if graph_class is not None:
        built = _native.Family.of_class(host._host, graph_class, control)
    elif forbid is not None:
        patterns = [as_pattern(pattern)._pattern for pattern in ([forbid] if isinstance(forbid, str) else forbid)]
        built = _native.Family.forbidding(host._host, patterns, control)
    elif copies_of is not None:
        built = _native.Family.copies_of(host._host, as_pattern(copies_of)._pattern, control)
    else:
        built = _native.Family.subdivisions_of(host._host, as_pattern(subdivisions_of)._pattern, control)
    return Family(built, host._names)


class Family:
    """A set of a host's subgraphs, from `family` or `Family.load`. A member is a list of edges.

    It supports iteration, `in`, and `|`, `&` and `-` with another family of the same host.
    """

    def __init__(self, native: _native.Family, names: Names) -> None:
        self._family, self._names = native, names

    @classmethod
    def load(cls, path: FilePath, *, nodes: Iterable[Node] | None = None, **limits: Unpack[Limits]) -> Family:
        """Reads a saved family. If its host came from memory, that host's `nodes` give the vertices back."""
        loaded, names = _native.Family.load(path, control_of(limits)), Names(None if nodes is None else list(nodes))
        if names.nodes is not None and any(
            end not in range(len(names.nodes)) for edge in loaded.edges() for end in edge
        ):
            raise ValueError(f"the family's vertices are not indices into {len(names.nodes)} nodes")
        return cls(loaded, names)

    def save(self, path: FilePath, **limits: Unpack[Limits]) -> None:
        """Writes the family. If its host came from memory, a vertex's id there is its index in `Host.nodes`."""
        self._family.save(path, control_of(limits))

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """The host's edges."""
        return tuple(self._names.of_edges(self._family.edges()))

    def count(self, **limits: Unpack[Limits]) -> int:
        """The number of members, which may be more than `len` could return."""
        return self._family.count(control_of(limits))

    def counts_by_size(self, **limits: Unpack[Limits]) -> list[int]:
        """Entry k is the number of members with k edges."""
        return self._family.counts_by_size(control_of(limits))

    def largest(self, **limits: Unpack[Limits]) -> Member | None:
        """A member with the most edges, unless the family is empty."""
        return self.heaviest([1] * len(self.edges), **limits)

    def heaviest(
        self, weights: Mapping[Edge, float] | Iterable[float] | None = None, **limits: Unpack[Limits]
    ) -> Member | None:
        """A member of the greatest weight. Weights are the host's, or given by edge, or in the order of `edges`."""
        if isinstance(weights, Mapping):
            if missing := [(u, v) for u, v in self.edges if (u, v) not in weights and (v, u) not in weights]:
                raise ValueError(f"the edge {missing[0]!r} has no weight")
            weights = [weights[(u, v) if (u, v) in weights else (v, u)] for u, v in self.edges]
        elif weights is None and (weights := self._family.weights()) is None:
            raise ValueError("the host has no edge weights; pass them, or build it as Host(graph, edge_weight=...)")
        found = self._family.heaviest([float(weight) for weight in weights], control_of(limits))
        return None if found is None else self._member(found)

    def sample(self, n: int, *, seed: int | None = None, **limits: Unpack[Limits]) -> list[Member]:
        """`n` members, uniform and independent, or none if the family is empty. A seed fixes them."""
        return list(map(self._member, self._family.sample(unsigned(n, "n", 64), seed_of(seed), control_of(limits))))

    def __iter__(self) -> Iterator[Member]:
        members, control = self._family.members(), Control()
        while batch := members.batch(control):
            yield from map(self._member, batch)

    def __contains__(self, edges: Iterable[Edge]) -> bool:
        try:
            return self._family.contains([self._places[u, v] for u, v in edges])
        except KeyError:
            return False

    def __bool__(self) -> bool:
        return self.count() > 0

    def __or__(self, other: Family) -> Family:
        return self._combine(self._family.union, other) if isinstance(other, Family) else NotImplemented

    def __and__(self, other: Family) -> Family:
        return self._combine(self._family.intersection, other) if isinstance(other, Family) else NotImplemented

    def __sub__(self, other: Family) -> Family:
        return self._combine(self._family.difference, other) if isinstance(other, Family) else NotImplemented

    def __repr__(self) -> str:
        return f"<surfsplit.Family on {len(self.edges)} edges>"

    def _member(self, places: list[int]) -> Member:
        return list(map(self.edges.__getitem__, places))

    @cached_property
    def _places(self) -> dict[Edge, int]:
        return {ends: place for place, (u, v) in enumerate(self.edges) for ends in ((u, v), (v, u))}

    def _nodes_by_id(self) -> dict[object, Node]:
        ids = [end for edge in self._family.edges() for end in edge]
        return dict(zip(ids, self._names.of(ids), strict=True))

    def _combine(self, operation: Callable[[_native.Family, Control], _native.Family], other: Family) -> Family:
        # Native ids are positions, which say nothing if the hosts order their nodes differently.
        if self._nodes_by_id() != other._nodes_by_id():
            raise ValueError("the families have different hosts; build both from the same Host")
        return Family(operation(other._family, Control()), self._names)
