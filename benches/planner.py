#!/usr/bin/env python3
"""Time `auto` against each forced engine, on seeded pairs of host and pattern.

Each pair takes a host just large enough for `auto` to need 0.05 s. Prints how near `auto` comes to the best engine,
and the commands where it does not; these can be run again if --hosts keeps the hosts. The exit code is 1 if two
engines disagree, if one crashes, or if `auto` fails.
"""

import shlex
import statistics
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random

import harness
import planner_cases
from harness import MEBIBYTE, Bench, Run, header, row, times
from planner_cases import Case

ENGINES = ["formulas", "halves", "search", "dp", "frontier"]
REFUSED = 2
LEAST_VERTICES = 100
LEAST_SECONDS = 0.05
# A pair that nothing finishes in this time is left out.
MOST_SECONDS = 0.4
# An engine is stopped at this many times the best time so far.
SLACK = 1.1
# `auto` is stopped at this many times the best engine's time.
AUTO_CAP = 8
# Over this ratio, `auto` and the best engine are run again, in case it is noise.
DOUBTFUL = 1.25
NEAR = 1.5
FAR = 4
# Less memory than this counts as this much, since a ratio of small amounts says nothing.
LEAST_BYTES = 16 * MEBIBYTE


@dataclass
class Pair:
    case: Case
    host: Path
    auto: Run
    forced: dict[str, Run]

    def best_engine(self) -> str:
        """It is `auto` if no engine finished in its time."""
        finished = [(run.cpu, engine) for engine, run in self.forced.items() if run.code == 0]
        return min(finished)[1] if finished else "auto"

    def best(self) -> Run:
        return self.forced.get(self.best_engine(), self.auto)

    def ratio(self) -> float:
        return self.auto.cpu / self.best().cpu

    def memory_ratio(self) -> float:
        return max(self.auto.anonymous_bytes, LEAST_BYTES) / max(self.best().anonymous_bytes, LEAST_BYTES)

    def command(self) -> str:
        return shlex.join(["surfsplit", *map(str, self.case.arguments(self.host)), "--threads", "1"])

    def faults(self) -> list[str]:
        runs = {"auto": self.auto} | self.forced
        faults = [
            f"{engine} ended with code {run.code}: {' '.join(run.errors.split())}"
            for engine, run in runs.items()
            if run.code != 0 and not run.stopped() and (engine == "auto" or run.code != REFUSED)
        ]
        counts = {engine: run.output.strip() for engine, run in runs.items() if run.code == 0}
        return faults + ([f"the counts differ: {counts}"] if len(set(counts.values())) > 1 else [])

    def left_out(self) -> str:
        """Why it does not count, if it does not."""
        if self.faults():
            return "faulty"
        if self.best().code != 0:
            return "too slow"
        return "too quick" if not self.forced else ""


def measure(bench: Bench, engines: list[str], case: Case) -> Pair:
    def attempt(engine: str, cap: float, host: Path) -> Run:
        return bench.attempt(*case.arguments(host), "--engine", engine, cap=cap, watch_memory=True)

    vertices, auto = case.hosts.climb(partial(attempt, "auto", MOST_SECONDS), LEAST_VERTICES, LEAST_SECONDS)
    pair = Pair(case, case.hosts.host(vertices), auto, {})
    if auto.code == 0 and auto.cpu < LEAST_SECONDS:
        return pair
    for engine in engines:
        pair.forced[engine] = attempt(engine, SLACK * min(auto.cpu, pair.best().cpu), pair.host)
    best = pair.best_engine()
    if auto.stopped() and best != "auto":
        pair.auto = attempt("auto", max(MOST_SECONDS, AUTO_CAP * pair.best().cpu), pair.host)
    for _ in range(bench.repeats - 1):
        if pair.auto.code == 0 and pair.ratio() > DOUBTFUL:
            pair.auto = harness.best_finished([pair.auto, attempt("auto", SLACK * pair.auto.cpu, pair.host)])
            pair.forced[best] = harness.best_finished([pair.best(), attempt(best, SLACK * pair.best().cpu, pair.host)])
    return pair


def entry(run: Run | None) -> str:
    if run is None:
        return "-"
    if run.code == 0 or run.stopped():
        return f"{'>' if run.stopped() else ''}{run.cpu:.3f}"
    return "refused" if run.code == REFUSED else "failed"


def table(pairs: list[Pair], engines: list[str]) -> str:
    rows = [["family", "auto", *engines, "best", "ratio", "auto_mib", "best_mib", "left_out", "command"]]
    for pair in pairs:
        runs = [entry(pair.auto), *(entry(pair.forced.get(engine)) for engine in engines)]
        memory = [str(run.anonymous_bytes // MEBIBYTE) for run in (pair.auto, pair.best())]
        verdict = [pair.best_engine(), f"{pair.ratio():.2f}", *memory, pair.left_out() or "-"]
        rows.append([pair.case.family, *runs, *verdict, pair.command()])
    return "".join("\t".join(cells) + "\n" for cells in rows)


def summarise(title: str, pairs: list[Pair]) -> None:
    ratios = [pair.ratio() for pair in pairs]
    near = sum(ratio <= NEAR for ratio in ratios) / len(ratios)
    worst = max(pairs, key=Pair.ratio)
    bound = "over " if worst.auto.stopped() else ""
    spread = times(statistics.median(ratios)), bound + times(worst.ratio()), sum(ratio > FAR for ratio in ratios)
    row(title, len(pairs), f"{near:.1%}", *spread, times(max(map(Pair.memory_ratio, pairs))))


def report(pairs: list[Pair], engines: list[str]) -> None:
    header("Hosts", "Pairs", f"Within {NEAR}×", "Median", "Worst", f"Over {FAR}×", "Memory, worst")
    for family in sorted({pair.case.family for pair in pairs}):
        summarise(family, [pair for pair in pairs if pair.case.family == family])
    summarise("all", pairs)
    header("Engine", "The best in", "Finished", "Refused")
    for engine in engines:
        codes = Counter(pair.forced[engine].code for pair in pairs)
        row(engine, sum(pair.best_engine() == engine for pair in pairs), codes[0], codes[REFUSED])
    header("Time over the best's", "Best", "auto, MiB", "Best, MiB", "Command")
    for pair in sorted(pairs, key=Pair.ratio, reverse=True):
        if pair.ratio() > NEAR or pair.memory_ratio() > FAR:
            ratio = ("over " if pair.auto.stopped() else "") + times(pair.ratio())
            memory = (run.anonymous_bytes // MEBIBYTE for run in (pair.auto, pair.best()))
            row(ratio, pair.best_engine(), *memory, f"`{pair.command()}`")


def main() -> None:
    parser = harness.parser(__doc__, repeats=3)
    parser.add_argument("--pairs", type=harness.positive, default=300, help="how many must count")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--roads", type=Path, action="append", default=[], help="a road map's file; repeatable")
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=ENGINES)
    parser.add_argument("--jobs", type=harness.positive, default=1, help="how many pairs to work on at once")
    parser.add_argument("--tsv", type=Path, help="a file for the times of every pair")
    options = parser.parse_args()
    pairs: list[Pair] = []
    with harness.open_bench(options) as bench, ThreadPoolExecutor(options.jobs) as pool:
        families = planner_cases.families(bench, options.roads)
        while missing := options.pairs - sum(pair.left_out() in ("", "faulty") for pair in pairs):
            numbers = range(len(pairs), len(pairs) + missing)
            drawn = (planner_cases.draw(families, Random(f"{options.seed} {number}")) for number in numbers)
            pairs += pool.map(partial(measure, bench, options.engines), drawn)
    if options.tsv:
        options.tsv.write_text(table(pairs, options.engines))
    if counted := [pair for pair in pairs if not pair.left_out()]:
        report(counted, options.engines)
    reasons = Counter(pair.left_out() for pair in pairs if pair.left_out())
    print(f"\nLeft out: {', '.join(f'{count} {reason}' for reason, count in reasons.items()) or 'none'}.")
    if faults := [f"`{pair.command()}`: {fault}" for pair in pairs for fault in pair.faults()]:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
