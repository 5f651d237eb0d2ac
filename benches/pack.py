#!/usr/bin/env python3
"""Time `surfsplit pack` on planar edge lists beside Boyer's `planarity`, and report its memory and file size.

Prints the table of docs/packed-format.md, from wall times.
"""

import re
import shutil
from functools import partial
from pathlib import Path

import harness
from harness import Bench, Run, header, least_wall, row, times


def write_for_planarity(lad: Path, target: Path) -> None:
    with lad.open() as lines, target.open("w") as out:
        out.write(f"N={int(next(lines))}\n")
        for vertex, line in enumerate(lines):
            out.write(f"{vertex}: {' '.join(line.split()[1:])} -1\n")


def embedding_seconds(peer: Run) -> float:
    """What `planarity` says that its algorithm took, without reading, checking and writing."""
    found = re.search(r"executed in ([\d.]+) seconds", peer.output + peer.errors)
    if not found:
        raise SystemExit(f"planarity reported no time: {peer.output}{peer.errors}")
    return float(found[1])


def compare(bench: Bench, kind: str, vertices: int) -> None:
    lists = bench.folder / "host.lists"
    packed = bench.folder / "host.ssmap"
    write_for_planarity(bench.host(kind, vertices, "lad"), lists)
    commands: list[harness.Command] = [
        bench.command("pack", bench.host(kind, vertices, "txt"), "-o", packed, threads=0),
        ["planarity", "-s", "-p", lists, bench.folder / "embedding"],
    ]
    ours, theirs = harness.in_turn([partial(harness.run, command) for command in commands], bench.repeats)
    bench.run("verify", packed)
    pack = least_wall(ours).wall
    peer = [least_wall(theirs).wall, min(map(embedding_seconds, theirs))]
    row(
        kind,
        f"{pack:.2f} s",
        *(f"{seconds:.2f} s ({times(seconds / pack)})" for seconds in peer),
        f"{max(one.peak_bytes for one in ours) / vertices:.0f}",
        f"{packed.stat().st_size / vertices:.1f}",
    )


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("--vertices", type=int, default=1_000_000)
    options = parser.parse_args()
    if not shutil.which("planarity"):
        raise SystemExit("`planarity` is not on the path; Debian has it in the package of that name")
    header("Host", "`pack`", "`planarity`", "Its embedding step", "Peak bytes/vertex", "File bytes/vertex")
    with harness.open_bench(options) as bench:
        for kind in ("delaunay", "apollonian"):
            compare(bench, kind, options.vertices)


if __name__ == "__main__":
    main()
