"""The `surfsplit` command."""

import signal
import sys

from ._native import run_cli


def main() -> int:
    # Python's handler would act only once the command had returned. Outputs and checkpoints are atomic.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_cli(["surfsplit", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
