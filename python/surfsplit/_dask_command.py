"""The `surfsplit-dask` command."""

import argparse
import json
import sys

from ._native import __version__
from ._runs import RunError

DONE, FAILED, INTERRUPTED = 0, 2, 130
EXAMPLES = """examples:
  surfsplit-dask --workers 8
  surfsplit-dask /shared/study.toml --scheduler tcp://head:8786 --shards 256

A run that was interrupted carries on when the same command is given again."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="surfsplit-dask",
        description="Pack a pipeline's hosts, run its shards on Dask with retries, and merge them.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        argument_default=argparse.SUPPRESS,
    )
    add = parser.add_argument
    add("pipeline", nargs="?", default="pipeline.toml", metavar="FILE", help="the pipeline file, or its folder")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler; without one, a local cluster starts on loopback")
    add("--workers", type=int, metavar="N", help="the local cluster's processes (default: enough for all cores)")
    add("--shards", type=int, metavar="N", help="the parts of the run (default: 64)")
    add("--retries", type=int, metavar="N", help="how often a task that fails is tried again (default: 3)")
    add("--threads", type=int, metavar="N", help="each shard's threads; 0 is one for each core (default: 1)")
    add("--memory", metavar="SIZE", help="each shard's memory budget, such as 2GiB (default: the file's)")
    add("--scratch", metavar="DIR", help="each shard's folder for what does not fit in memory (default: the file's)")
    add("-o", "--output", metavar="DIR", help="the output folder, in place of the file's `dir`")
    add("--json", action="store_true", help="print the report as one line of JSON, in place of the summary")
    add("-q", "--quiet", action="store_true", help="show no progress")
    add("-V", "--version", action="version", version=f"surfsplit-dask {__version__}")
    return parser


def _show_progress(stage: str, done: int, total: int) -> None:
    print(f"\r{stage}: {done} of {total}", end="\n" if done == total else "", file=sys.stderr, flush=True)


def _fail(error: BaseException) -> int:
    print(f"surfsplit-dask: error: {error}", file=sys.stderr)
    return FAILED


def main() -> int:
    options = vars(_parser().parse_args())
    as_json, quiet = options.pop("json", False), options.pop("quiet", False)
    try:
        from .dask import run

        report = run(**options, progress=_show_progress if sys.stderr.isatty() and not quiet else None)
    except RunError as error:
        report = error.report
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        return _fail(error)
    print(json.dumps(report.data) if as_json else report)
    return max(map(_fail, report.failures), default=DONE)
