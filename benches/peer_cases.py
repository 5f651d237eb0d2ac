"""The cells of `peers.py`: what is asked, and in which hosts."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property, partial
from itertools import permutations
from pathlib import Path

import cases
from cases import cycle, grid
from harness import Bench, Edges, vertex_count

LATTICES = {"torus"}
GENERATED = cases.GENERATED | {"hubs": 100_000}
# Enough for the quickest count to take over ten times as long as starting the process.
LARGE_VERTICES = 1_000_000
SHORT_VERTICES = 5


class Kind(Enum):
    COUNT = "count"
    CENSUS = "census"
    ROLES = "roles"


class Group(Enum):
    SURFACE = "Surfaces"
    LATTICE = "Lattices"
    NETWORK = "Networks"


@dataclass(frozen=True)
class Task:
    """A count of a pattern's copies, a census of all connected patterns of a size, or counts per vertex and role."""

    name: str
    kind: Kind
    size: int
    pattern: str = ""
    edges: tuple[tuple[int, int], ...] = ()
    automorphisms: int = 0

    @cached_property
    def orbits(self) -> list[list[int]]:
        arcs = {*self.edges, *((v, u) for u, v in self.edges)}
        maps = [to for to in permutations(range(self.size)) if all((to[u], to[v]) in arcs for u, v in self.edges)]
        return sorted(map(sorted, {frozenset(images) for images in zip(*maps, strict=True)}))

    def connected(self) -> bool:
        return self.pattern not in ("2C3", "3K2")

    def short(self) -> bool:
        return self.size <= SHORT_VERTICES

    def needs_large_host(self) -> bool:
        return self.short() and self.name != "census5"


def count(pattern: str, edges: Edges, automorphisms: int) -> Task:
    return Task(pattern, Kind.COUNT, vertex_count(edges), pattern, tuple(edges), automorphisms)


def roles(pattern: str) -> Task:
    return replace(count(pattern, *cases.PATTERNS[pattern]), name=f"{pattern}-roles", kind=Kind.ROLES)


def all_tasks() -> dict[str, Task]:
    """Smallest first, so that a peer's failure on one can spare it the next."""
    shortest = {"C3": (cycle(3), 6), "P4": (grid(1, 4), 2), "P5": (grid(1, 5), 2), "C5": (cycle(5), 10)}
    tasks = [count(pattern, *shape) for pattern, shape in (cases.PATTERNS | shortest).items()]
    tasks += [Task(f"census{size}", Kind.CENSUS, size) for size in (4, 5)]
    tasks += [roles("P6"), roles("grid2x3")]
    return {task.name: task for task in sorted(tasks, key=lambda task: task.size)}


TASKS = all_tasks()


@dataclass(frozen=True)
class Source:
    """A host that is yet to be packed. A generated one has a large twin for the short patterns."""

    name: str
    group: Group
    make: Callable[[], Path]
    make_large: Callable[[], Path] | None = None

    def takes(self, task: Task) -> bool:
        return task.short() or self.group != Group.NETWORK

    def is_core(self, task: Task) -> bool:
        """Whether the cell is one of those that `compare.py` times too."""
        return task.name in cases.PATTERNS and self.group != Group.NETWORK and self.name != "hubs"


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", type=Path, action="append", default=[], help="a further host file; repeatable")
    parser.add_argument("--network", type=Path, action="append", default=[], help="one that lies on no surface")
    parser.add_argument("--generated", nargs="*", choices=GENERATED, default=list(GENERATED))
    parser.add_argument("--patterns", nargs="+", choices=TASKS, default=list(TASKS))
    parser.add_argument("--scale", type=float, default=1, help="multiplies the generated hosts' vertices")


def sources(bench: Bench, options: argparse.Namespace) -> list[Source]:
    found = []
    for kind in options.generated:
        small, large = (partial(bench.host, kind, round(n * options.scale)) for n in (GENERATED[kind], LARGE_VERTICES))
        found.append(Source(kind, Group.LATTICE if kind in LATTICES else Group.SURFACE, small, large))
    for group, paths in ((Group.SURFACE, options.host), (Group.NETWORK, options.network)):
        for path in paths:
            name = cases.host_name(path, [source.name for source in found])
            found.append(Source(name, group, partial(bench.packed, path)))
    return found
