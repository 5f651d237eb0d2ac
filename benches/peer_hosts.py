"""A host as the peers need it: adjacency arrays in several vertex orders, and files that are made once."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from harness import Bench

Numbers = NDArray[np.int64]
# Breadth-first, as in the packed map; then by rising and by falling degree, and breadth-first among equals.
ORDERS = ("local", "rising", "falling")


@dataclass(frozen=True)
class Rows:
    """Compressed rows, each sorted."""

    starts: Numbers
    heads: Numbers

    def vertices(self) -> int:
        return len(self.starts) - 1

    def edges(self) -> Numbers:
        """Each edge once, with its smaller end first."""
        tails = np.repeat(np.arange(self.vertices()), np.diff(self.starts))
        return np.column_stack((tails, self.heads))[tails < self.heads]


class Host:
    """The peers' files lie beside the packed map."""

    def __init__(self, bench: Bench, name: str, packed: Path) -> None:
        self.bench = bench
        self.name = name
        self.packed = packed
        facts = json.loads(bench.run("info", packed).output)
        self.vertices: int = facts["vertices"]
        self.max_degree: int = facts["max_degree"]

    def file(self, suffix: str) -> Path:
        return self.packed.with_suffix(suffix)

    def made(self, suffix: str, write: Callable[[Path], object]) -> Path:
        """The file or folder, which `write` makes unless an earlier run has."""
        path = self.file(suffix)
        if not path.exists():
            unfinished = self.file(f"{suffix}.part")
            write(unfinished)
            unfinished.rename(path)
        return path

    def write_ends(self, path: Path) -> None:
        """Numbers by first appearance give the peers the same locality that the packed map has."""
        ids = self.bench.run("list", self.packed, "-p", "K2").output.partition("\n")[2]
        numbers: dict[str, int] = {}
        ends = (numbers.setdefault(one, len(numbers)) for one in ids.replace("\t", "\n").splitlines())
        np.fromiter(ends, np.int64).tofile(path)

    def rows(self, order: str = "local") -> Rows:
        ends = np.fromfile(self.made(".ends", self.write_ends), np.int64)
        degrees = np.bincount(ends)
        if order != "local":
            ranked = np.argsort(degrees if order == "rising" else -degrees, kind="stable")
            ends = np.argsort(ranked)[ends]
            degrees = degrees[ranked]
        arcs = np.sort(ends << 32 | ends.reshape(-1, 2)[:, ::-1].ravel())
        return Rows(np.concatenate(([0], np.cumsum(degrees))), arcs & 0xFFFF_FFFF)


def edge_lines(edges: Numbers) -> str:
    return "%d %d\n" * len(edges) % tuple(edges.ravel().tolist())
