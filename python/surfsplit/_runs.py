"""Runs of a pipeline.toml, whole or in shards."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any, Unpack

from . import _native
from ._options import FilePath, Limits, control_of


@dataclass(frozen=True)
class Report:
    """What a run, a shard or a merge did. `str` gives the command's summary table."""

    #: The content of report.json.
    data: dict[str, Any]
    summary: str
    #: An exception for each host or task that failed.
    failures: list[Exception]

    @property
    def results(self) -> list[dict[str, Any]]:
        """For each host and task: `host`, `kind`, `name`, `result`, `file`, `seconds` and `reused`."""
        return list(self.data["results"])

    def __str__(self) -> str:
        return self.summary


class RunError(RuntimeError):
    """Some hosts or tasks failed. The others were done, and are in `report`."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return "\n".join(map(str, self.report.failures))


def report_of(native: tuple[str, str, list[Exception]]) -> Report:
    text, summary, failures = native
    return Report(json.loads(text), summary, failures)


def completed(report: Report) -> Report:
    if report.failures:
        raise RunError(report)
    return report


def run(
    pipeline: FilePath = "pipeline.toml",
    *,
    shard: tuple[int, int] | None = None,
    output: FilePath | None = None,
    **limits: Unpack[Limits],
) -> Report:
    """Does what `surfsplit run` does, or with `shard=(i, n)` one part of it. An interrupted run carries on."""
    control = control_of(limits)
    opened = _native.Pipeline(pipeline, output, control)
    if shard is None:
        return completed(report_of(opened.run(control)))
    index, count = shard
    return completed(report_of(opened.run_shard(f"{index}/{count}", control)))


def merge(pipeline: FilePath = "pipeline.toml", *, output: FilePath | None = None, **limits: Unpack[Limits]) -> Report:
    """Writes from the shards what one run would have. Missing, repeated and foreign shards are a ValueError."""
    control = control_of(limits)
    return completed(report_of(_native.Pipeline(pipeline, output, control).merge(control)))
