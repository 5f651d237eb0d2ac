"""Hosts of one kind in many sizes, and the choice of a size at which a command takes long enough to time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import harness
from harness import Bench, Run, vertex_count
from pattern_draw import Rows, rows_of

SIZES = [step * 10**power for power in range(1, 7) for step in (1, 2, 5)]
MOST_VERTICES = 1_000_000
# Patterns are drawn from the host of this size.
SAMPLE_VERTICES = 2000


@dataclass(frozen=True)
class Ladder:
    name: str
    bench: Bench
    # The packed host with about that many vertices.
    host: Callable[[int], Path]
    most: int = MOST_VERTICES

    def sample(self) -> Rows:
        edges = harness.numbered(self.bench.edges(self.host(SAMPLE_VERTICES)))
        return rows_of(edges, vertex_count(edges))

    def climb(self, trial: Callable[[Path], Run], least: int, seconds: float) -> tuple[int, Run]:
        """The size from `least` up at which the trial takes `seconds` or fails, or else the greatest; and its run."""
        sizes = [size for size in SIZES if least <= size < self.most] + [self.most]
        size = sizes[0]
        while (run := trial(self.host(size))).code == 0 and run.cpu < seconds and size < self.most:
            # Time is about linear in the host, but with hubs it can grow faster, so a step is at most tenfold.
            wanted = size * min(10, seconds / run.cpu)
            size = next((larger for larger in sizes if larger >= wanted), self.most)
        return size, run


def generated(bench: Bench, kind: str) -> Ladder:
    return Ladder(kind, bench, partial(bench.host, kind))


def strip(bench: Bench, width: int) -> Ladder:
    """Grids of one width."""
    return Ladder(f"strip{width}", bench, lambda size: bench.packed(Path(f"grid{width}x{size // width}")))


def balls(bench: Bench, name: str, source: Path) -> Ladder:
    """The first vertices of a file's host, in breadth-first order."""
    edges = harness.numbered(bench.edges(bench.packed(source)))

    def host(size: int) -> Path:
        text = bench.host_path(name, size, "txt")
        with harness.MAKING:
            if not text.exists():
                text.write_text("".join(f"{u} {v}\n" for u, v in edges if max(u, v) < size))
            return bench.packed(text)

    return Ladder(name, bench, host, min(MOST_VERTICES, vertex_count(edges)))
