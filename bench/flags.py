"""Flags that several commands share. One that is not given is None, so that a study file's value stands."""

import argparse
from collections.abc import Callable
from typing import Any

from generators.files import FORMATS
from solvers.offline import DEFAULT_SOLVER, SOLVERS


class Parser(argparse.ArgumentParser):
    """Reports a bad flag in one line, like any other bad input."""

    def __init__(self, command: str, description: str | None) -> None:
        super().__init__(f"python -m bench.{command}", "%(prog)s [options]", description, allow_abbrev=False)

    def error(self, message: str) -> Any:
        self.exit(2, f"error: {message} (see --help)\n")


def comma_list(kind: type) -> Callable[[str], list[Any]]:
    def convert(text: str) -> list[Any]:
        try:
            return [kind(item.strip()) for item in text.split(",")]
        except ValueError:
            raise argparse.ArgumentTypeError(
                f"expected whole numbers separated by commas, not '{text}'"
            ) from None

    return convert


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading files").add_argument
    add("--opening-cost", type=float, metavar="COST", help="the cost of every site, where the input has none")
    add("--format", help=f"one of {', '.join(FORMATS)} (default: told from the content)")


def add_solver_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the offline optimum").add_argument
    add("--solver", help=f"one of {', '.join(SOLVERS)} (default: {DEFAULT_SOLVER})")
    add("--time-limit", type=float, metavar="SECONDS", help="for each optimum; inf for none (default: 60)")
    add(
        "--cross-check",
        action="store_true",
        default=None,
        help="solve with both engines; fail if they disagree",
    )


def add_algorithm_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("online algorithms").add_argument
    add(
        "--algorithms",
        type=comma_list(str),
        metavar="LIST",
        help="each a name or name:option=value:option=value",
    )
    add(
        "--plugin",
        action="append",
        dest="plugins",
        metavar="FILE",
        help="your own algorithm; may be repeated",
    )
    add("--run-limit", type=float, metavar="SECONDS", help="for one run of a plug-in (default: 60)")
    add("--trials", type=int, help="runs of a randomized algorithm on each instance")
    add("--seed", type=int, help="from which all other seeds are derived (default: 0)")
