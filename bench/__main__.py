"""`python -m bench` and `omfl`: list the commands, or run one."""

import sys
from importlib import import_module

from bench.cli.collector import collect_seldom
from bench.cli.interrupts import quitting_at_once

COMMANDS = {
    "compare": "run online algorithms against the optimum; write runs.csv and report.pdf",
    "solve": "find the offline optimum alone",
    "search": "search for an algorithm's worst instance",
    "explain": "show one run client by client, with the reasons",
    "report": "redraw a report from stored results",
    "speed": "time the exact solvers side by side",
}


@quitting_at_once()
def main(argv: list[str] | None = None) -> int:
    collect_seldom()
    from solvers._support.errors import unknown_name  # slow, and so not before Ctrl-C is seen to

    words = sys.argv[1:] if argv is None else argv
    command, *rest = words or ["--help"]
    if command in COMMANDS:
        return int(import_module(f"bench.{command}").main(rest))
    if command not in ("-h", "--help"):
        print(f"error: {unknown_name('command', command, COMMANDS)}", file=sys.stderr)
        return 2
    print("usage: omfl COMMAND [options], or python -m bench.COMMAND [options]\n")
    for name, job in COMMANDS.items():
        print(f"  {name:9}{job}")
    print("\nEach command has --help.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
