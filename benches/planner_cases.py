"""The seeded pairs of host and pattern on which `planner.py` times the engines."""

from dataclasses import dataclass
from pathlib import Path
from random import Random

import cases
import ladder
import pattern_draw
from harness import Bench
from ladder import Ladder
from pattern_draw import Rows

INDUCED_SHARE = 0.3
DISCONNECTED_SHARE = 0.25
# Of the connected patterns, the share that are paths, cycles, grids and the like, and not drawn from the host.
NAMED_SHARE = 0.3


@dataclass(frozen=True)
class Family:
    """Kinds of host, each with a sample to draw patterns from, and the largest pattern that is tried in them."""

    name: str
    largest_pattern: int
    members: list[tuple[Ladder, Rows]]


@dataclass(frozen=True)
class Case:
    family: str
    hosts: Ladder
    pattern: str
    induced: bool

    def arguments(self, host: Path) -> list[str | Path]:
        return ["count", host, "-p", self.pattern, *(["--induced"] if self.induced else [])]


def families(bench: Bench, roads: list[Path]) -> list[Family]:
    def family(name: str, largest_pattern: int, ladders: list[Ladder]) -> Family:
        return Family(name, largest_pattern, [(hosts, hosts.sample()) for hosts in ladders])

    def generated(*kinds: str) -> list[Ladder]:
        return [ladder.generated(bench, kind) for kind in kinds]

    found = [
        family("meshes", 12, generated("delaunay")),
        family("hub hosts", 9, generated("apollonian", "hubs", "bipyramid")),
        family("lattices", 14, generated("torus", "tritorus", "honeycomb", "geodesic")),
        family("thin hosts", 24, [*generated("fullerene"), *(ladder.strip(bench, width) for width in (1, 2, 4))]),
    ]
    if roads:
        found.append(family("roads", 16, [ladder.balls(bench, cases.host_name(path, []), path) for path in roads]))
    return found


def named(size: int, generator: Random) -> str:
    # Many kinds of host have no odd cycle.
    even = size - size % 2
    return generator.choice([f"P{size}", f"C{size}", f"C{even}", f"grid2x{size // 2}", f"K2,{min(size, 7) - 2}"])


def disconnected(sample: Rows, size: int, generator: Random) -> str:
    """Equal parts, or different ones, with at most `size` vertices in all."""
    parts = generator.randint(2, min(size // 2, 6))
    drawn = [pattern_draw.draw(sample, generator.randint(2, min(size // parts, 6)), generator) for _ in range(parts)]
    return pattern_draw.spec(pattern_draw.union(drawn[:1] * parts if generator.random() < 0.5 else drawn))


def draw(among: list[Family], generator: Random) -> Case:
    family = generator.choice(among)
    hosts, sample = generator.choice(family.members)
    size = generator.randint(4, family.largest_pattern)
    induced = generator.random() < INDUCED_SHARE
    if generator.random() < DISCONNECTED_SHARE:
        pattern = disconnected(sample, size, generator)
    elif generator.random() < NAMED_SHARE:
        pattern = named(size, generator)
    else:
        pattern = pattern_draw.spec((pattern_draw.induced if induced else pattern_draw.draw)(sample, size, generator))
    return Case(family.name, hosts, pattern, induced)
