"""The hosts and patterns whose counts `peers.py` times beside other tools, and `compare.py` beside another build."""

import argparse
from collections.abc import Callable, Container
from functools import partial
from pathlib import Path

from harness import Bench, Edges

# Each kind's vertices.
GENERATED = {"delaunay": 100_000, "apollonian": 100_000, "torus": 90_000, "bipyramid": 10_000}


def cycle(size: int, first: int = 0) -> Edges:
    return [(first + i, first + (i + 1) % size) for i in range(size)]


def grid(rows: int, columns: int) -> Edges:
    size = rows * columns
    return [(i, i + 1) for i in range(size) if (i + 1) % columns] + [(i, i + columns) for i in range(size - columns)]


# Edges and the number of automorphisms, easiest first.
PATTERNS: dict[str, tuple[Edges, int]] = {
    "diamond": ([*cycle(4), (0, 2)], 4),
    "C4": (cycle(4), 8),
    "house": ([*cycle(5), (0, 2)], 2),
    "W5": (cycle(5) + [(5, i) for i in range(5)], 10),
    "grid2x3": (grid(2, 3), 4),
    "C6": (cycle(6), 12),
    "P6": (grid(1, 6), 2),
    "C8": (cycle(8), 16),
    "P8": (grid(1, 8), 2),
    "grid3x3": (grid(3, 3), 8),
    "2C3": (cycle(3) + cycle(3, 3), 72),
    "3K2": ([(0, 1), (2, 3), (4, 5)], 48),
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", type=Path, action="append", default=[], help="a further host file; repeatable")
    parser.add_argument("--generated", nargs="*", choices=GENERATED, default=list(GENERATED))
    parser.add_argument("--patterns", nargs="+", choices=PATTERNS, default=list(PATTERNS))
    parser.add_argument("--scale", type=float, default=1, help="multiplies the generated hosts' vertices")


def hosts(bench: Bench, options: argparse.Namespace) -> dict[str, Callable[[], Path]]:
    """Each chosen host's name, and what makes its packed map."""
    makers: dict[str, Callable[[], Path]] = {
        kind: partial(bench.host, kind, round(GENERATED[kind] * options.scale)) for kind in options.generated
    }
    for path in options.host:
        makers[host_name(path, makers)] = partial(bench.packed, path)
    return makers


def host_name(path: Path, taken: Container[str]) -> str:
    name = path.name.split(".")[0]
    if not path.is_file():
        raise SystemExit(f"{path} is not a file")
    if name in taken:
        raise SystemExit(f"two hosts are called {name}; rename {path}")
    return name
