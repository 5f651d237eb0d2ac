#!/usr/bin/env python3
"""Time the counting pipeline: the DP's rates, growth with the host, threads and memory. Needs Linux.

Each part prints a Markdown table. Hosts are packed beforehand, and each time covers the whole command.
"""

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from peer_tools import Edges, Host, Library

# Each pattern's edges and automorphisms, for the libraries, which count maps.
PEER_PATTERNS: dict[str, tuple[Edges, int]] = {
    "house": ([(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (1, 4)], 2),
    "C6": ([(v, (v + 1) % 6) for v in range(6)], 12),
}


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    anonymous_bytes: int
    count: int


def anonymous_bytes(pid: int) -> int:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next((int(line.split()[1]) * 1024 for line in lines if line.startswith("RssAnon")), 0)


class Bench:
    def __init__(self, binary: Path, folder: Path, repeats: int) -> None:
        self.binary, self.folder, self.repeats = binary, folder, repeats

    def host(self, kind: str, size: int) -> Path:
        path = self.folder / f"{kind}{size}.ssmap"
        if not path.exists():
            subprocess.run([self.binary, "generate", kind, str(size), "-o", path], check=True)
        return path

    def once(self, host: Path, pattern: str, engine: str, threads: int) -> Run:
        command = [str(self.binary), "count", str(host), "-p", pattern, "--engine", engine, "--threads", str(threads)]
        start, peak = time.perf_counter(), 0
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
            while not os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
                peak = max(peak, anonymous_bytes(child.pid))
                time.sleep(0.002)
            return Run(time.perf_counter() - start, peak, int(child.communicate()[0]))

    def best(self, *settings: tuple[Path, str, str, int]) -> list[Run]:
        """The settings take turns, so that a slow spell of the machine hits them alike."""
        rounds = [[self.once(*setting) for setting in settings] for _ in range(self.repeats)]
        return [min(runs) for runs in zip(*rounds, strict=True)]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def rates(bench: Bench) -> None:
    header("Host", "Pattern", "DP, µs per vertex")
    for kind, patterns in [("delaunay", "C4 house C6 P6 C8"), ("apollonian", "C6 P6 C8 C12")]:
        for pattern in patterns.split():
            [run] = bench.best((bench.host(kind, 100_000), pattern, "dp", 1))
            row(kind, pattern, f"{run.seconds * 10:.1f}")


def libraries(bench: Bench) -> None:
    packed = bench.host("delaunay", 10_000)
    listing = subprocess.run([bench.binary, "list", packed, "-p", "K2"], check=True, capture_output=True).stdout
    ends = [int(end) for end in listing.split()[2:]]
    host = Host("delaunay", packed.with_suffix(""), list(zip(ends[::2], ends[1::2], strict=True)))
    peers = [Library("igraph"), Library("rustworkx")]
    header("Pattern", "DP", *[peer.name for peer in peers])
    for pattern, (edges, automorphisms) in PEER_PATTERNS.items():
        [ours], cells = bench.best((packed, pattern, "dp", 1)), []
        for peer in peers:
            peer.pack(host)
            theirs = peer.count(host, edges, automorphisms, 15)
            if theirs.count not in (None, ours.count):
                raise SystemExit(f"{peer.name} counts {theirs.count} copies of {pattern}, and we {ours.count}")
            over = "over " if theirs.count is None else ""
            cells.append(f"{over}{theirs.seconds:.1f} s ({theirs.seconds / ours.seconds:.0f}×)")
        row(pattern, f"{ours.seconds:.3f} s", *cells)


def growth(bench: Bench) -> None:
    header("Host", "Pattern", "Engine", "Vertices", "Time", "Ten times the host", "Ratio", "Its anonymous memory")
    for kind, pattern, engine, vertices in [
        ("delaunay", "C6", "dp", 100_000),
        ("apollonian", "C8", "dp", 100_000),
        ("delaunay", "C6", "auto", 1_000_000),
    ]:
        small, large = bench.best(*[(bench.host(kind, size), pattern, engine, 1) for size in (vertices, 10 * vertices)])
        times = [f"{small.seconds:.2f} s", f"{large.seconds:.2f} s", f"{large.seconds / small.seconds:.1f}"]
        row(kind, pattern, engine, f"{vertices:,}", *times, f"{large.anonymous_bytes >> 20} MiB")


def threads(bench: Bench) -> None:
    header("Host", "Pattern", "Engine", "One thread", "Two threads", "Speed-up")
    for kind, vertices, pattern, engine in [
        ("delaunay", 1_000_000, "C6", "auto"),
        ("delaunay", 100_000, "C8", "dp"),
        ("apollonian", 100_000, "P8", "auto"),
        ("apollonian", 1_000_000, "C12", "auto"),
    ]:
        one, two = bench.best(*[(bench.host(kind, vertices), pattern, engine, count) for count in (1, 2)])
        times = [f"{one.seconds:.2f} s", f"{two.seconds:.2f} s", f"{one.seconds / two.seconds:.2f}"]
        row(f"{kind} {vertices:,}", pattern, engine, *times)


def huge(bench: Bench) -> None:
    run = bench.once(bench.host("torus", 10_000), "C8", "auto", 0)
    header("Host", "Copies of C8", "Time on all cores", "Anonymous memory")
    row("torus, 100,000,000 vertices", f"{run.count:,}", f"{run.seconds:.1f} s", f"{run.anonymous_bytes >> 20} MiB")


PARTS: dict[str, Callable[[Bench], None]] = {part.__name__: part for part in (rates, libraries, growth, threads, huge)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--binary", type=Path, default=Path(__file__).parent.parent / "target/release/surfsplit")
    parser.add_argument("--hosts", type=Path, help="a folder that keeps the packed hosts between runs")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.binary, options.hosts or Path(scratch), options.repeats)
        for part in options.parts:
            PARTS[part](bench)


if __name__ == "__main__":
    main()
