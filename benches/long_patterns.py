#!/usr/bin/env python3
"""Time long paths and cycles beside the yardstick, two small programs that do nothing but glue halves.

Neither side's time covers parsing: ours is the whole process on a packed host, and the yardstick reports its own. The
exit code is 1 if the counts differ.
"""

import re
import statistics
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import harness
from harness import MEBIBYTE, Bench, Run, header, row, seconds, significant, times

MEMORY_GOAL = 256 * MEBIBYTE


@dataclass(frozen=True)
class Case:
    host: str
    title: str
    pattern: str
    induced: bool = False
    # Whether the yardstick reuses the counts of equal neighbourhoods.
    memo: bool = False


def walk(*vertices: int) -> str:
    return "-".join(map(str, vertices))


CASES = [
    *(Case("mesh", pattern, pattern) for pattern in ("C12", "C14", "P10", "P12")),
    Case("mesh", "C12 with a chord across the middle", f"{walk(*range(12), 0)},0-6"),
    Case("mesh", "C14, induced", walk(*range(14), 0), induced=True),
    Case("mesh", "P11, induced", walk(*range(11)), induced=True),
    Case("roads", "C16", "C16"),
    Case("torus", "C16", "C16", memo=True),
    Case("torus", "P12", "P12", memo=True),
    Case("tritorus", "C12", "C12", memo=True),
]


def yardstick_seconds(run: Run) -> float:
    """It reports wall time, which on a busy machine can exceed the CPU time of all its work."""
    return min(run.cpu, float(re.findall(r"([\d.]+) s$", run.errors)[-1]))


def measure(bench: Bench, folder: Path, case: Case, host: Path, cap: float) -> tuple[Run, float]:
    """Our best run, and the yardstick's best time."""
    text = host.with_suffix(".yardstick.txt")
    if not text.exists():
        # Reading the host here would count towards the peak memory of every later process.
        bench.run("convert", host, "-o", text)
    program = folder / ("split" if "-" in case.pattern else "halves")
    command: harness.Command = [program, text, case.pattern, *(["induced"] if case.induced else [])]
    trials = [
        partial(bench.attempt, "count", host, "-p", case.pattern, *(["--induced"] if case.induced else []), cap=cap),
        partial(harness.run, command, variables={"MEMO": "1"} if case.memo else {}),
    ]
    ours, theirs = harness.in_turn(trials, bench.repeats)
    for run in ours:
        if not run.stopped() and run.output != theirs[0].output:
            raise SystemExit(f"{case.title} in {host}: {run.output}{run.errors} is not {theirs[0].output}")
    return harness.best_finished(ours), min(map(yardstick_seconds, theirs))


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("yardstick", type=Path, help="the folder with the programs halves and split")
    parser.add_argument("--mesh", type=Path, help="a host file, in place of a Delaunay mesh of 3,000 vertices")
    parser.add_argument("--roads", type=Path, help="a road map; without it, that row is left out")
    parser.add_argument("--cap", type=float, default=3, help="the CPU seconds that surfsplit gets")
    options = parser.parse_args()
    results = []
    with harness.open_bench(options) as bench:
        hosts = {kind: bench.host(kind, 300 * 300) for kind in ("torus", "tritorus")}
        hosts["mesh"] = bench.packed(options.mesh) if options.mesh else bench.host("delaunay", 3000)
        if options.roads:
            hosts["roads"] = bench.packed(options.roads)
        header("Host", "Pattern", "surfsplit", "Yardstick", "Speed-up", "Peak MiB")
        for case in (case for case in CASES if case.host in hosts):
            ours, theirs = measure(bench, options.yardstick, case, hosts[case.host], options.cap)
            speedup = ("under " if ours.stopped() else "") + times(theirs / ours.cpu)
            row(case.host, case.title, seconds(ours), significant(theirs), speedup, ours.peak_bytes // MEBIBYTE)
            results.append((case, ours, theirs / ours.cpu))
    mean = statistics.geometric_mean(ratio for _, _, ratio in results)
    irregular = statistics.geometric_mean(ratio for case, _, ratio in results if not case.memo)
    bound = "under " if any(ours.stopped() for _, ours, _ in results) else ""
    slower = [f"{case.host} {case.title} ({ratio:.2f}×)" for case, _, ratio in results if ratio < 1]
    heavy = [f"{case.host} {case.title}" for case, ours, _ in results if ours.peak_bytes > MEMORY_GOAL]
    print(f"\n- Geometric mean speed-up: {bound}{times(mean)}, and {bound}{times(irregular)} without lattices.")
    print(f"- Slower: {'; '.join(slower) or 'none'}.")
    print(f"- Over {MEMORY_GOAL // MEBIBYTE} MiB: {'; '.join(heavy) or 'none'}.")


if __name__ == "__main__":
    main()
