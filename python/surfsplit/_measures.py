"""Girth, connectivity, diameter, clusters and distances."""

import json
import operator
from typing import Any, Literal, NamedTuple, Unpack

from . import _native
from ._graphs import Names, as_host
from ._options import Edge, Graph, Limits, Node, control_of, unsigned


class Measurement(NamedTuple):
    """A measure's value, with its witness."""

    #: None if there is no such cycle, cluster, pair or short enough path.
    value: int | None
    #: The cycle or the path in order, the vertex cut, the farthest pair or the cluster.
    vertices: list[Node]
    #: The edge cut, or the cluster's edges.
    edges: list[Edge]
    #: Two vertices that a separating cycle keeps apart.
    separated: Edge | None


def _named(answer: "_native._Answer", names: Names) -> Measurement:
    value, vertices, edges, separated = answer
    pair = None if separated is None else names.of_edges([separated])[0]
    return Measurement(value, list(names.of(vertices)), names.of_edges(edges), pair)


def measure(
    host: Graph,
    kind: Literal["girth", "connectivity", "diameter", "cluster", "distance"],
    **options: Any,
) -> Measurement:
    """A measure with its witness. The options are those of a pipeline's `[[measure]]`, and the usual limits.

    A distance takes its ends as `source` and `target`.

    >>> cut = measure("a-b,b-c", "connectivity", vertex=True)
    >>> cut.value, cut.vertices
    (1, ['b'])
    """
    limits: Any = {key: options.pop(key) for key in Limits.__optional_keys__ & options.keys()}
    control = control_of(limits)
    host = as_host(host, control)
    if kind == "distance":
        if "source" not in options or "target" not in options:
            raise TypeError("a distance needs a source and a target")
        options["from"], options["to"] = host._names.id(options.pop("source")), host._names.id(options.pop("target"))
        if options.get("max") is None:
            options["max"] = host.info["vertices"]
    request = json.dumps({"kind": kind, **options}, default=operator.index)
    return _named(_native.measure(host._host, request, control), host._names)


def girth(host: Graph, *, nonfacial: bool = False, separating: bool = False, **limits: Unpack[Limits]) -> int | None:
    """The length of a shortest cycle, or of one that bounds no face or that separates. None if there is none."""
    return measure(host, "girth", nonfacial=nonfacial, separating=separating, **limits).value


def vertex_connectivity(host: Graph, **limits: Unpack[Limits]) -> int:
    """The fewest vertices whose removal leaves the host disconnected, or a single vertex."""
    return measure(host, "connectivity", vertex=True, **limits).value or 0


def edge_connectivity(host: Graph, *, multi: bool = False, **limits: Unpack[Limits]) -> int:
    """The fewest edges whose removal disconnects the host. With `multi`, repeated edges count separately."""
    return measure(host, "connectivity", edge=True, multi=multi, **limits).value or 0


def diameter(host: Graph, **limits: Unpack[Limits]) -> int | None:
    """The greatest distance between two vertices of one component. None if there are no vertices."""
    return measure(host, "diameter", **limits).value


def cluster(host: Graph, size: int, *, connected: bool = False, **limits: Unpack[Limits]) -> int | None:
    """The most edges that `size` vertices induce. None if there are no such vertices."""
    return measure(host, "cluster", size=size, connected=connected, **limits).value


def distance(
    host: Graph, source: Node, target: Node, *, max: int | None = None, **limits: Unpack[Limits]
) -> int | None:
    """The number of edges on a shortest path. None if there is no path of at most `max` edges."""
    return measure(host, "distance", source=source, target=target, max=max, **limits).value


class DistanceIndex:
    """Answers many questions about distances of at most `max` edges, from an index of linear size.

    >>> index = DistanceIndex("a-b,b-c,c-d", max=2)
    >>> index.distance("a", "c"), index.distance("a", "d"), index.path("c", "a")
    (2, None, ['c', 'b', 'a'])
    """

    def __init__(self, host: Graph, max: int, **limits: Unpack[Limits]) -> None:
        control = control_of(limits)
        host = as_host(host, control)
        self._index = _native.DistanceIndex(host._host, unsigned(max, "max", 32), control)
        self._names: Names = host._names

    def distance(self, source: Node, target: Node) -> int | None:
        """The distance, or None if it exceeds `max`."""
        return self._index.distance(self._names.id(source), self._names.id(target))

    def path(self, source: Node, target: Node) -> list[Node] | None:
        """A shortest path, or None if it would exceed `max`."""
        found = self._index.measure(self._names.id(source), self._names.id(target))
        return _named(found, self._names).vertices or None
