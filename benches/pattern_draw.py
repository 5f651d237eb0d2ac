"""Random connected patterns. Each is a subgraph of a host, so it has copies there, and is planar if that host is."""

from collections.abc import Iterable
from random import Random

from harness import Edges, vertex_count

Rows = list[list[int]]
# The chance that an edge is kept where the pattern could do without it.
DENSITIES = (0, 0.25, 0.5, 0.75, 1)
# The chance of growing from the newest vertex, which makes a pattern long, and not from any, which makes it bushy.
STRETCHES = (0, 0.5, 0.9)
# A size has few patterns if this many draws bring no new one.
PATIENCE = 200


def rows_of(edges: Edges, vertices: int) -> Rows:
    rows: Rows = [[] for _ in range(vertices)]
    for u, v in sorted(edges):
        rows[u].append(v)
        rows[v].append(u)
    return rows


def induced(host: Rows, size: int, generator: Random) -> Edges:
    """The subgraph on a random connected set of vertices. Some component of the host must have that many."""
    stretch = generator.choice(STRETCHES)
    chosen: list[int] = []
    while len(chosen) < size:
        open_ends = [v for v in chosen if any(u not in chosen for u in host[v])]
        if open_ends:
            end = open_ends[-1] if generator.random() < stretch else generator.choice(open_ends)
            chosen.append(generator.choice([u for u in host[end] if u not in chosen]))
        else:
            chosen = [generator.randrange(len(host))]
    return [(i, j) for j, v in enumerate(chosen) for i, u in enumerate(chosen[:j]) if u in host[v]]


def is_connected(rows: Rows) -> bool:
    reached = [0]
    for v in reached:
        reached += [u for u in rows[v] if u not in reached]
    return len(reached) == len(rows)


def draw(host: Rows, size: int, generator: Random) -> Edges:
    """An induced subgraph less some edges. Half of the draws make no new leaves, which keeps long cycles."""
    edges = induced(host, size, generator)
    density = generator.choice(DENSITIES)
    least_degree = generator.choice((1, 2))
    for edge in generator.sample(edges, len(edges)):
        rest = [other for other in edges if other != edge]
        rows = rows_of(rest, size)
        if generator.random() >= density and all(len(rows[v]) >= least_degree for v in edge) and is_connected(rows):
            edges = rest
    return edges


def distinct(hosts: list[Rows], size: int, count: int, generator: Random) -> list[Edges]:
    """At most `count` patterns, no two isomorphic, from the hosts in turn."""
    found: dict[str, Edges] = {}
    for turn in range(count + PATIENCE):
        if len(found) == count:
            break
        edges = draw(hosts[turn % len(hosts)], size, generator)
        rows = rows_of(edges, size)
        found.setdefault(str(sorted(sorted(len(rows[u]) for u in row) for row in rows)), edges)
    return list(found.values())


def union(parts: Iterable[Edges]) -> Edges:
    edges: Edges = []
    for part in parts:
        first = vertex_count(edges) if edges else 0
        edges += [(first + u, first + v) for u, v in part]
    return edges


def spec(edges: Edges) -> str:
    return ",".join(f"{u}-{v}" for u, v in edges)
