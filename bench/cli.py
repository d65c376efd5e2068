"""What all commands share: notices on standard error, and one plain message for every expected error."""

import argparse
import io
import signal
import sys
from collections.abc import Callable

from solvers.errors import InconsistencyError, InputError


def notify(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run_command(
    parser: argparse.ArgumentParser, action: Callable[[argparse.Namespace], None], argv: list[str] | None
) -> int:
    """Parse, act, and return the exit status: 2 for bad input, 1 for a fault, 130 when interrupted."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names in any script, on any terminal
    arguments = parser.parse_intermixed_args(argv)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # how a batch system says Ctrl-C
    try:
        action(arguments)
    except (InputError, InconsistencyError, OSError) as error:
        notify(f"error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt as interrupt:
        notify(" ".join(["interrupted.", *getattr(interrupt, "__notes__", [])]))
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0
