"""The exact offline optimum. Importing this is cheap: numba, PuLP and HiGHS load at the first solve."""

from functools import cache

from solvers.errors import InputError, unknown_name
from solvers.offline.deadline import Deadline
from solvers.offline.evidence import verify
from solvers.optimum import Optimum
from solvers.problem import Instance

__all__ = ["DEFAULT_SOLVER", "SOLVERS", "solve", "verify", "warm_up"]

SOLVERS = ("auto", "highs", "bnb", "textbook")
DEFAULT_SOLVER = "auto"


def solve(
    instance: Instance,
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    *,
    cross_check: bool = False,
) -> Optimum:
    """The optimum of `instance`, or an interval around it if `time_limit` seconds are not enough.

    Args:
        solver: "highs" and "bnb" reduce the instance by a Lagrangian bound, and finish with HiGHS through
            PuLP or with branch and bound. "auto" chooses between them. "textbook" gives HiGHS everything.
        time_limit: covers all the work but the first call's compilation.
        cross_check: also solve with both engines, and raise `InconsistencyError` if any two disagree.
    """
    if solver not in SOLVERS:
        raise unknown_name("solver", solver, SOLVERS)
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    from solvers.offline.cross_check import run_checked
    from solvers.offline.pipeline import run

    warm_up()
    return (run_checked if cross_check else run)(instance, solver, Deadline(time_limit))


@cache
def warm_up() -> None:
    """Compile or load every kernel, by solving an instance whose bound leaves a gap."""
    from solvers.offline.pipeline import run

    triangle = Instance([2.1, 2.2, 2.3], [[0, 0, 2], [0, 2, 0], [2, 0, 0]])
    run(triangle, "bnb", Deadline())
