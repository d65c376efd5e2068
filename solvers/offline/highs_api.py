"""HiGHS as PuLP should call it: exact, warm-started, interruptible, and alike under PuLP 3 and 4."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import highspy
import numpy as np
import pulp

from solvers.offline.deadline import Deadline

OPTIONS: dict[str, bool | int | float] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,  # by default HiGHS stops at 1e-4 and calls that optimal
    "mip_abs_gap": 0.0,
}


class ExactHiGHS(pulp.HiGHS):  # type: ignore[misc]
    """After a solve, `bound` and `found` say what HiGHS knows. PuLP's own status is not to be trusted.

    `start` lists the variables that are 1 in a known solution.
    """

    def __init__(self, start: Sequence[pulp.LpVariable], deadline: Deadline) -> None:
        super().__init__(msg=False)
        self._start, self._deadline = start, deadline
        self.bound = -math.inf
        self.found = False

    def callSolver(self, lp: pulp.LpProblem, **_: Any) -> None:
        highs = lp.solverModel
        for name, value in (OPTIONS | {"time_limit": self._deadline.remaining}).items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:  # PuLP 3 would not notice
                raise RuntimeError(f"HiGHS refused the option {name}={value}")
        if self._start:  # set last, since any change to the model discards it
            ones = {variable.name for variable in self._start}
            values = np.array([variable.name in ones for variable in lp.variables()], dtype=np.float64)
            highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)
        _run(highs)
        status, info = highs.getModelStatus(), highs.getInfo()
        if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
            raise RuntimeError(f"HiGHS failed: {highs.modelStatusToString(status)}")
        self.found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        if lp.isMIP():
            self.bound = info.mip_dual_bound if info.valid else -math.inf
        elif status == highspy.HighsModelStatus.kOptimal:
            self.bound = info.objective_function_value


def _run(highs: highspy.Highs) -> None:
    """Solve in a new thread, which leaves this one free to hear Ctrl-C.

    HiGHS also keeps its thread count per calling thread, and refuses to change it, so a new thread is
    unaffected by whatever else the process has solved.
    """
    highs.HandleUserInterrupt = True
    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(highs.run).result()
        finally:
            highs.cancelSolve()
