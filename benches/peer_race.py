"""Finding a cell's fastest correct peer, with as few runs as that takes."""

import json
import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path

import harness
from peer_cases import TASKS, Group, Kind, Task
from peer_hosts import Host
from peer_tools import Outcome, Peer

# A peer is stopped once it has taken this many times as long as the best so far.
SLACK = 1.5
# A cached run within this factor of the best is timed again.
CLOSE = 1.15
# No library walks through this many maps in a second.
MAPS_A_SECOND = 2e7
# Only a run under this many seconds is repeated.
QUICK = 0.3
# A library that fails this pattern is spared the others.
TRIAL = "diamond"

Entrant = tuple[Peer, str]


@dataclass
class Cell:
    host: Host
    group: Group
    task: Task
    core: bool
    ours: Outcome
    # For a cell in a large host, the same task in the small one.
    small: "Cell | None" = None
    runs: dict[Entrant, Outcome] = field(default_factory=dict)

    def name(self) -> str:
        return f"{self.host.name} {self.task.name}"

    def correct(self, run: Outcome) -> bool:
        """Where we did not finish, a peer is taken at its word."""
        return run.answer is not None and self.ours.answer in (None, run.answer)

    def best_peer(self, general_only: bool = False) -> float | None:
        runs = (run for (peer, _), run in self.runs.items() if not (general_only and peer.specialised))
        return min((run.seconds for run in runs if self.correct(run)), default=None)

    def speedup(self, general_only: bool = False) -> float | None:
        best = self.best_peer(general_only)
        return best and best / self.ours.seconds


def measure(trial: Callable[[], Outcome], repeats: int) -> Outcome:
    runs = harness.repeat_if(trial, lambda run: run.answer is not None and run.seconds < QUICK, repeats)
    return min(runs, key=lambda run: (run.answer is None, run.seconds))


class Cache:
    """Peers' earlier runs, by peer, way, host file and task."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.lock = threading.Lock()
        stored = json.loads(path.read_text()) if path and path.exists() else {}
        self.runs = {tuple(key.split("\t")): Outcome(**run) for key, run in stored.items()}

    def get(self, entrant: Entrant, host: Host, task: Task) -> Outcome | None:
        return self.runs.get((entrant[0].name, entrant[1], host.packed.stem, task.name))

    def keep(self, entrant: Entrant, cell: Cell, run: Outcome) -> None:
        with self.lock:
            self.runs[entrant[0].name, entrant[1], cell.host.packed.stem, cell.task.name] = run

    def save(self) -> None:
        with self.lock:
            if self.path:
                stored = {"\t".join(key): asdict(run) for key, run in self.runs.items()}
                self.path.write_text(json.dumps(stored, indent=0))


@dataclass
class Race:
    peers: list[Peer]
    cache: Cache
    cap: float
    repeats: int
    # Every cell so far, of all hosts.
    cells: list[Cell] = field(default_factory=list)

    def run(self, cell: Cell) -> None:
        peers = [peer for peer in self.peers if peer.on_networks or cell.group != Group.NETWORK]
        if cell.core:
            # These cells have a figure against the general tools alone, so those race each other first.
            self.among(cell, (peer for peer in peers if not peer.specialised))
            self.among(cell, (peer for peer in peers if peer.specialised))
        else:
            self.among(cell, (peer for peer in peers if not peer.enumerates))
        self.cells.append(cell)
        self.cache.save()

    def among(self, cell: Cell, peers: Iterable[Peer]) -> None:
        def earlier_time(entrant: Entrant) -> float:
            known = self.cache.get(entrant, cell.host, cell.task)
            return known.seconds if known and cell.correct(known) else math.inf

        def promise(entrant: Entrant) -> tuple[float, float]:
            return earlier_time(entrant), cell.small.runs[entrant].seconds if cell.small else 0

        entrants = sorted(((peer, way) for peer in peers for way in peer.ways(cell.task)), key=promise)
        standing = min([cell.best_peer() or math.inf, *map(earlier_time, entrants)])
        for entrant in entrants:
            peer, way = entrant
            best = min(self.cap, cell.best_peer() or math.inf)
            limit = self.cap if peer.enumerates and cell.task.name == TRIAL else min(self.cap, SLACK * best)
            run = self.settled(entrant, cell, best, standing) or self.foreseen(entrant, cell, limit)
            if run is None:
                trial = partial(peer.run, cell.host, cell.task, way, limit)
                run = measure(trial, 1 if peer.enumerates else self.repeats)
                self.cache.keep(entrant, cell, run)
            cell.runs[entrant] = run

    def settled(self, entrant: Entrant, cell: Cell, best: float, standing: float) -> Outcome | None:
        """A cached run that failed, was wrong, or is behind both today's `best` and the cache's, `standing`."""
        known = self.cache.get(entrant, cell.host, cell.task)
        if known is None or known.note == "failed":
            return known
        if known.answer is None:
            return known if known.seconds >= min(best, standing) else None
        return known if not cell.correct(known) or known.seconds > max(best, CLOSE * standing) else None

    def foreseen(self, entrant: Entrant, cell: Cell, limit: float) -> Outcome | None:
        """What other cells show, if it is that the run would not be right within `limit`."""
        known = self.cache.get(entrant, cell.host, cell.task)
        if known and cell.correct(known):
            return None
        peer, _ = entrant
        for (name, _, _, task), run in list(self.cache.runs.items()):
            if (name, task) == (peer.name, cell.task.name) and run.note == "planning" and run.seconds >= limit:
                return run
        if cell.small:
            trial = cell.small.runs[entrant]
            behind = not cell.small.correct(trial) or trial.seconds > SLACK * (cell.small.best_peer() or math.inf)
            hopeless = behind or trial.seconds * cell.host.vertices / cell.small.host.vertices > 2 * self.cap
            return Outcome(0, note="behind") if hopeless else None
        hopeless = self.failed_smaller(entrant, cell, limit) or (
            peer.enumerates and self.too_many_maps(entrant, cell, limit)
        )
        return Outcome(limit, note="skipped") if hopeless else None

    def failed_smaller(self, entrant: Entrant, cell: Cell, limit: float) -> bool:
        """Whether it timed out in this host on a smaller pattern with no more copies."""

        def copies(one: Cell) -> float:
            return int(one.ours.answer) if one.task.kind == Kind.COUNT and one.ours.answer else math.nan

        # Counting by formula can make the pattern with more copies the quicker of two of one size.
        largest = cell.task.size - (0 if entrant[0].enumerates else 1)
        return any(
            other.host is cell.host
            and other.task.size <= largest
            and copies(other) <= copies(cell)
            and (run := other.runs.get(entrant))
            and run.note == "timeout"
            and run.seconds >= limit
            for other in list(self.cells)
        )

    def too_many_maps(self, entrant: Entrant, cell: Cell, limit: float) -> bool:
        """Whether a library has too many maps to walk, or failed the trial on a host that is no harder."""
        if cell.ours.answer and int(cell.ours.answer) * cell.task.automorphisms > MAPS_A_SECOND * limit:
            return True
        hosts = {other.host for other in list(self.cells)} | {cell.host}
        easier = (h for h in hosts if h.vertices <= cell.host.vertices and h.max_degree <= cell.host.max_degree)
        trials = (self.cache.get(entrant, host, TASKS[TRIAL]) for host in easier)
        return any(trial and trial.seconds >= self.cap for trial in trials)
