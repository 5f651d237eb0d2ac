"""The table, the summary and the plot of `peers.py`."""

import math
import statistics
from collections.abc import Iterable

from harness import significant
from peer_cases import Group, Kind
from peer_race import Cell
from peer_tools import Outcome

# A cell is too quick if starting our process is more than this share of its time.
START_UP_SHARE = 0.1


def entry(cell: Cell, runs: list[Outcome]) -> str:
    """The best that one tool did, in any of its ways."""
    if correct := [run.seconds for run in runs if cell.correct(run)]:
        return significant(min(correct))
    if stopped := [run for run in runs if run.note in ("timeout", "planning", "skipped")]:
        first = min(stopped, key=lambda run: run.seconds)
        over = f">{significant(first.seconds)}"
        return f"({over})" if first.note == "skipped" else over
    if any(run.answer for run in runs):
        return "wrong"
    return runs[0].note if runs else "-"


def copies(cell: Cell) -> str:
    if cell.task.kind != Kind.COUNT or cell.ours.answer is None:
        return "-"
    return cell.ours.answer if int(cell.ours.answer) < 10**9 else f"{int(cell.ours.answer):.2e}"


def winner(cell: Cell) -> str:
    correct = [(run.seconds, f"{peer.name}/{way}") for (peer, way), run in cell.runs.items() if cell.correct(run)]
    return min(correct)[1] if correct else "-"


def too_quick(cell: Cell, start_up: float) -> bool:
    return start_up > START_UP_SHARE * cell.ours.seconds


def table(cells: list[Cell], peers: list[str], start_up: float) -> str:
    rows = [["host", "pattern", "copies", "surfsplit", *peers, "fastest", "speedup", "note"]]
    for cell in cells:
        theirs = [entry(cell, [run for (peer, _), run in cell.runs.items() if peer.name == name]) for name in peers]
        speedup = cell.speedup()
        verdict = [winner(cell), f"{speedup:.2f}" if speedup else "-", "start-up" if too_quick(cell, start_up) else "-"]
        rows.append([cell.host.name, cell.task.name, copies(cell), entry(cell, [cell.ours]), *theirs, *verdict])
    return "".join("\t".join(row) + "\n" for row in rows)


def speedups(cells: Iterable[Cell], general_only: bool = False) -> dict[str, float]:
    return {cell.name(): speedup for cell in cells if (speedup := cell.speedup(general_only))}


def between(ratios: dict[str, float], low: float, high: float) -> str:
    chosen = sorted((ratio, name) for name, ratio in ratios.items() if low <= ratio < high)
    return ", ".join(f"{name} ({ratio:.2f}×)" for ratio, name in chosen) or "none"


def mean(ratios: dict[str, float], cells: list[Cell]) -> str:
    if not ratios:
        return f"no peer gets any of {len(cells)} cells"
    figure = statistics.geometric_mean(ratios.values())
    return f"**{figure:.1f}×** in the geometric mean, over the {len(ratios)} of {len(cells)} cells that a peer gets"


def group_lines(group: Group, cells: list[Cell], start_up: float) -> list[str]:
    ratios = speedups(cells)
    lines = [f"- {group.value}: {mean(ratios, cells)}.", f"  - Slower than a peer: {between(ratios, 0, 1)}."]
    if group == Group.NETWORK:
        lines.append(f"  - Over 1.5 times a peer's time: {between(ratios, 0, 1 / 1.5)}.")
    elif ratios:
        twice = sum(ratio >= 2 for ratio in ratios.values())
        lines.append(f"  - At least 2×: {twice} of {len(ratios)} cells, or {twice / len(ratios):.0%}.")
        lines.append(f"  - From 1× to 2×: {between(ratios, 1, 2)}.")
    if unfinished := [cell.name() for cell in cells if cell.ours.answer is None]:
        lines.append(f"  - Not finished by surfsplit: {', '.join(unfinished)}.")
    if quick := sum(too_quick(cell, start_up) for cell in cells):
        lines.append(f"  - Start-up, {start_up * 1000:.1f} ms, is over a tenth of our time in {quick} of the cells.")
    return lines


def summary(cells: list[Cell], start_up: float) -> str:
    """A task that is run in a large host counts there, and not in the small one too."""
    replaced = {cell.small.name() for cell in cells if cell.small}
    lines = []
    for group in Group:
        if chosen := [cell for cell in cells if cell.group == group and cell.name() not in replaced]:
            lines += group_lines(group, chosen, start_up)
    if core := [cell for cell in cells if cell.core]:
        irregular = [cell for cell in core if cell.group != Group.LATTICE]
        lines.append(f"- The core cells, against the general tools: {mean(speedups(core, True), core)}.")
        lines.append(f"  - Without lattices: {mean(speedups(irregular, True), irregular)}.")
        lines.append(f"  - Against all peers: {mean(speedups(core), core)}.")
        lines.append(f"  - Slower than a peer: {between(speedups(core), 0, 1)}.")
    return "".join(f"{line}\n" for line in lines)


def plot(cells: list[Cell], cap: float) -> str:
    """Our time against the fastest correct peer's, both from 1 ms to 100 s on logarithmic axes."""

    def at(peer: float, ours: float) -> tuple[float, float]:
        return round(70 + 90 * (math.log10(peer) + 3), 1), round(470 - 90 * (math.log10(ours) + 3), 1)

    def family(cell: Cell) -> str:
        return (cell.small or cell).host.name

    def line(start: tuple[float, float], end: tuple[float, float], colour: str) -> str:
        return f'<path d="M{start[0]} {start[1]}L{end[0]} {end[1]}" stroke="{colour}"/>'

    def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'

    parts = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 520" font-family="sans-serif" font-size="13">']
    parts.append('<rect width="700" height="520" fill="white"/>')
    for tick in (10.0**power for power in range(-3, 3)):
        x, y = at(tick, tick)
        parts += [line((x, 20), (x, 470), "#eee"), line((70, y), (520, y), "#eee")]
        parts += [text(x, 488, f"{tick:g}"), text(62, y + 4, f"{tick:g}", "end")]
    for ratio in (1, 10, 100, 1000):
        parts.append(line(at(0.001 * ratio, 0.001), at(100, 100 / ratio), "#999"))
        parts.append(text(524, at(100, 100 / ratio)[1] + 4, f"{ratio}×", "start"))
    parts.append(text(295, 510, "fastest correct peer, CPU seconds"))
    parts.append(f'<g transform="rotate(-90 16 245)">{text(16, 245, "surfsplit, CPU seconds")}</g>')
    colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#444444", "#56b4e9", "#8c510a"]
    hosts = dict.fromkeys(family(cell) for cell in cells)
    for row, host in enumerate(hosts):
        colour = colours[row % len(colours)]
        parts += [
            f'<circle cx="585" cy="{36 + 20 * row}" r="4" fill="{colour}"/>',
            text(595, 40 + 20 * row, host, "start"),
        ]
        for cell in (cell for cell in cells if family(cell) == host):
            best = cell.best_peer()
            x, y = at(best or cap, cell.ours.seconds)
            paint = f'fill="{colour if best else "none"}" stroke="{colour}"'
            parts.append(f'<circle cx="{x}" cy="{y}" r="4" {paint}><title>{cell.name()}</title></circle>')
    y = 56 + 20 * len(hosts)
    parts.append(f'<circle cx="585" cy="{y}" r="4" fill="none" stroke="#444"/>')
    parts.append(text(595, y + 4, "no peer in time", "start"))
    return "\n".join([*parts, "</svg>\n"])
