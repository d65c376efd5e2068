"""Flags that several commands share. One that is not given is None, so that a study file's value stands."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from generators import TableOptions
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
    add = parser.add_argument_group("your own tables: CSV, TSV, xlsx or xls").add_argument
    add("--sites", metavar="FILE", help="candidate sites: names, coordinates, opening costs")
    add("--clients", metavar="FILE", help="clients: names, coordinates, demand, k, arrival time")
    add("--costs", metavar="FILE", help="a cost matrix, or rows of site, client and cost")
    add = parser.add_argument_group("overruling how tables are understood").add_argument
    for option in fields(TableOptions):
        flag, told = f"--{option.name.replace('_', '-')}", option.metadata
        if option.type is bool:
            add(flag, action="store_true", default=None, help=told["help"])
        else:
            kind = comma_list(str) if isinstance(option.default, tuple) else type(option.default)
            add(flag, type=kind, metavar=told["metavar"], help=told["help"])


def given_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as the keys of a study."""
    settings = {key: value for key, value in vars(arguments).items() if value is not None and value != []}
    table = {each.name: settings.pop(each.name) for each in fields(TableOptions) if each.name in settings}
    return settings | ({"table": table} if table else {})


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
