"""Time `surfsplit pack` on planar edge lists beside Boyer's `planarity`, and report its memory and file size."""

import argparse
import os
import re
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    output: str


def run(*command: str | Path) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as child:
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode != 0:
        raise SystemExit(f"{command[0]} failed with exit code {child.returncode}: {output}")
    return Run(time.perf_counter() - start, usage.ru_maxrss * 1024, output)


def write_for_planarity(lad: Path, target: Path) -> None:
    with lad.open() as rows, target.open("w") as out:
        out.write(f"N={int(next(rows))}\n")
        for vertex, row in enumerate(rows):
            out.write(f"{vertex}: {' '.join(row.split()[1:])} -1\n")


def embedding_seconds(peer: Run) -> float:
    """What `planarity` says that its algorithm took, without reading, checking and writing."""
    found = re.search(r"executed in ([\d.]+) seconds", peer.output)
    if not found:
        raise SystemExit(f"planarity reported no time: {peer.output}")
    return float(found[1])


def compare(binary: Path, kind: str, vertices: int, repeats: int, folder: Path) -> list[str]:
    edges, lad, rows, packed = (folder / f"host.{ending}" for ending in ("txt", "lad", "rows", "ssmap"))
    for path in (edges, lad):
        run(binary, "generate", kind, str(vertices), "-o", path)
    write_for_planarity(lad, rows)
    ours, theirs = [], []
    for _ in range(repeats):
        ours.append(run(binary, "pack", edges, "-o", packed))
        theirs.append(run("planarity", "-s", "-p", rows, folder / "embedding"))
    run(binary, "verify", packed)
    pack, whole = (min(one.seconds for one in runs) for runs in (ours, theirs))
    embedding = min(map(embedding_seconds, theirs))
    return [
        kind,
        f"{pack:.2f} s",
        f"{whole:.2f} s ({whole / pack:.1f}x)",
        f"{embedding:.2f} s ({embedding / pack:.1f}x)",
        f"{max(one.peak_bytes for one in ours) / vertices:.0f}",
        f"{packed.stat().st_size / vertices:.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path(__file__).parent.parent / "target/release/surfsplit")
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if not shutil.which("planarity"):
        raise SystemExit("`planarity` is not on the path; Debian has it in the package of that name")
    print("| Host | `pack` | `planarity` | Its embedding step | Peak bytes/vertex | File bytes/vertex |")
    print("|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("delaunay", "apollonian"):
            cells = compare(options.binary, kind, options.vertices, options.repeats, Path(folder))
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
