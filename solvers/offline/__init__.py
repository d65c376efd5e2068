"""The exact offline optimum. Importing this is cheap: numba, PuLP and HiGHS load at the first solve."""

from functools import cache

from solvers.errors import InputError, unknown_name
from solvers.offline.deadline import Deadline
from solvers.optimum import Optimum
from solvers.problem import Instance

__all__ = ["DEFAULT_SOLVER", "SOLVERS", "solve", "warm_up"]

SOLVERS = ("highs", "textbook")
DEFAULT_SOLVER = SOLVERS[0]


def solve(
    instance: Instance,
    solver: str = DEFAULT_SOLVER,
    time_limit: float | None = None,
    *,
    cross_check: bool = False,
) -> Optimum:
    """The optimum of `instance`, or an interval around it if `time_limit` seconds are not enough."""
    if solver not in SOLVERS:
        raise unknown_name("solver", solver, SOLVERS)
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    from solvers.offline import pipeline

    warm_up()
    return pipeline.run(instance, solver, Deadline(time_limit))


@cache
def warm_up() -> None:
    """Compile or load the kernels, by solving an instance whose bound leaves a gap."""
    from solvers.offline import pipeline

    triangle = Instance([2.1, 2.2, 2.3], [[0, 0, 2], [0, 2, 0], [2, 0, 0]])
    pipeline.run(triangle, "highs", Deadline())
