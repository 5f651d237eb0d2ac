"""The peers that count by formulas: GraphMiner, ESCAPE and SCOPE, changed as docs/performance.md says."""

import tempfile
from pathlib import Path

import numpy as np

from harness import Command
from peer_cases import Kind, Task
from peer_hosts import ORDERS, Host, edge_lines
from peer_tools import Outcome, Peer, capped, counts_answer, numbers_in, outcome, roles_answer

COUNTING = ("count_omp_base",)
COUNTING_AND_LISTING = (*COUNTING, "sgl_omp_cmap", "sgl_omp_base")
# GraphMiner's programs for a task, and their argument. For a path, `sgl` only walks what `count` has a formula for.
GRAPHMINER_PROGRAMS = {
    "C3": (("tc_omp_base", "tc_omp_simd"), ""),
    "P4": (COUNTING, "4path"),
    "P5": (COUNTING, "5path"),
    "P6": (COUNTING, "6path"),
    "diamond": (COUNTING_AND_LISTING, "diamond"),
    "C4": (COUNTING_AND_LISTING, "rectangle"),
    "C5": (COUNTING_AND_LISTING, "pentagon"),
    "house": (COUNTING_AND_LISTING, "house"),
    "census4": (("motif_omp_formula", "motif_omp_base"), "4"),
}
# The copies of each row's graph in each column's, in GraphMiner's order: claw, P4, paw, C4, diamond and K4.
CONTAINED = (
    (1, 0, 1, 0, 2, 4),
    (0, 1, 2, 4, 6, 12),
    (0, 0, 1, 0, 4, 12),
    (0, 0, 0, 1, 1, 3),
    (0, 0, 0, 0, 1, 6),
    (0, 0, 0, 0, 0, 1),
)
# Each pattern's place among the connected patterns of its size, in the order of ESCAPE's `getAll` functions.
ESCAPE_PLACES = {"C3": 1, "P4": 1, "C4": 3, "diamond": 4, "P5": 2, "C5": 7, "house": 11}
# The size of the largest queries that come with SCOPE. Beyond it, it takes seconds even in a host of 1,000 vertices.
SCOPE_SIZE = 7
# Its preprocessor does not finish a large host with huge hubs.
PREPROCESS_CAP = 30


class GraphMiner(Peer):
    name = "GraphMiner"
    specialised = True
    on_networks = True

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def ways(self, task: Task) -> list[str]:
        programs, _ = GRAPHMINER_PROGRAMS.get(task.name, ((), ""))
        # Its P6 does the same work in every order, so only locality matters.
        orders = ORDERS[:1] if task.name == "P6" else ORDERS
        return [f"{program}/{order}" for program in programs for order in orders]

    def run(self, host: Host, task: Task, way: str, cap: float) -> Outcome:
        program, order = way.split("/")

        def write(path: Path) -> None:
            rows = host.rows(order)
            path.mkdir(exist_ok=True)
            # After the sizes come the bytes of a vertex, an edge and their labels; the zeros say that it has no labels.
            (path / "graph.meta.txt").write_text(f"{rows.vertices()} {len(rows.heads)} 4 8 1 2 {host.max_degree} 0 0 0")
            rows.starts.tofile(path / "graph.vertex.bin")
            rows.heads.astype(np.int32).tofile(path / "graph.edge.bin")

        graph = host.made(f".{order}.graphminer", write) / "graph"
        run = capped([self.folder / program, graph, *GRAPHMINER_PROGRAMS[task.name][1].split()], cap)

        def read() -> str:
            if task.kind == Kind.COUNT:
                return counts_answer(numbers_in(run, r"^total_num\w* = (\d+)"))
            induced = numbers_in(run, r"^pattern \d+: (\d+)")
            return counts_answer(sum(a * b for a, b in zip(row, induced, strict=True)) for row in CONTAINED)

        return outcome(run, cap, read)


class Escape(Peer):
    """It has only censuses, so a single pattern costs it the census of that size. It is right only in one order."""

    name = "ESCAPE"
    specialised = True
    on_networks = True

    def __init__(self, binary: Path) -> None:
        self.binary = binary

    def ways(self, task: Task) -> list[str]:
        return ["rising"] if task.kind == Kind.CENSUS or task.name in ESCAPE_PLACES else []

    def run(self, host: Host, task: Task, way: str, cap: float) -> Outcome:
        def write(path: Path) -> None:
            rows = host.rows(way)
            np.concatenate(([rows.vertices(), len(rows.heads)], rows.starts, rows.heads)).tofile(path)

        run = capped([self.binary, host.made(f".{way}.escape", write), str(task.size)], cap)

        def read() -> str:
            counts = numbers_in(run, r"^copies (-?\d+)")
            return counts_answer(counts) if task.kind == Kind.CENSUS else str(counts[ESCAPE_PLACES[task.name]])

        return outcome(run, cap, read)


class Scope(Peer):
    """In the way `core`, its own preprocessor has ordered the host and listed the triangles, which is not timed."""

    name = "SCOPE"
    specialised = True

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def ways(self, task: Task) -> list[str]:
        return ["core", "local"] if task.kind != Kind.CENSUS and task.connected() and task.size <= SCOPE_SIZE else []

    def host_arguments(self, host: Host, way: str) -> Command:
        def write(path: Path) -> None:
            rows = host.rows()
            path.write_text(f"{rows.vertices()} {len(rows.heads) // 2}\n{edge_lines(rows.edges())}")

        def preprocess(path: Path) -> None:
            path.mkdir(exist_ok=True)
            command = [self.folder / "preprocess.out", local, path / "graph", path / "triangles"]
            if capped(command, PREPROCESS_CAP).code != 0:
                # Without its graph, SCOPE fails at once.
                (path / "graph").unlink(missing_ok=True)

        local = host.made(".local.scope", write)
        if way == "local":
            return ["-d", local]
        core = host.made(".core.scope", preprocess)
        return ["-d", core / "graph", "-t", core / "triangles"]

    def run(self, host: Host, task: Task, way: str, cap: float) -> Outcome:
        pattern = f"{task.size} {len(task.edges)}\n{edge_lines(np.sort(task.edges))}"
        # It counts only through vertices, so a plain count is the sum for one role.
        orbits = task.orbits if task.kind == Kind.ROLES else task.orbits[:1]
        with tempfile.TemporaryDirectory() as queries, tempfile.TemporaryDirectory() as results:
            for vertex, *_ in orbits:
                Path(queries, f"{vertex}.txt").write_text(f"{pattern}1 {vertex}\n")
            program: Command = [self.folder / "scope.out", "-b", "-q", queries, "-r", results]
            run = capped([*program, *self.host_arguments(host, way)], cap)

            def read() -> str:
                columns = [path.read_text().split() for path in Path(results).iterdir()]
                if task.kind == Kind.ROLES:
                    return roles_answer(columns)
                return str(sum(map(int, columns[0])) // len(orbits[0]))

            result = outcome(run, cap, read)
            if result.note != "timeout":
                return result
            # With the pattern as the host, all that takes time is the plan.
            planned = capped([*program, "-d", Path(queries, "0.txt")], cap).cpu < cap
            return result if planned else Outcome(cap, note="planning")
