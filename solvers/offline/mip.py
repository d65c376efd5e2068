"""A model as a mixed-integer program, built in PuLP and solved by HiGHS.

minimise sum f_j y_j + sum c_ij x_ij  subject to  sum_j x_ij = k_i,  0 <= x_ij <= y_j,  y binary
"""

import math

import numpy as np
import pulp

from solvers.arrays import Bools, Ints
from solvers.offline.deadline import Deadline
from solvers.offline.highs_api import ExactHiGHS
from solvers.offline.model import Model

_MAGNITUDE = 24  # costs are rescaled so that a solution costs about 2**24, far above HiGHS's tolerances


def solve_mip(
    model: Model, upper: float, start: Ints | None, deadline: Deadline
) -> tuple[float, Ints | None]:
    """A lower bound, and the best sites that HiGHS found, if any.

    `upper` is at least the optimum, and `start` optionally the sites of a solution to begin from.
    """
    always = model.opening == 0
    shift = _MAGNITUDE - math.frexp(upper - model.paid)[1]
    # Anything dearer than a whole solution is as good as forbidden, and HiGHS takes 1e20 for infinity.
    dearest = 2 * max(upper - model.paid, 1e-9 * upper) or 1.0
    opening, cost = (np.ldexp(np.minimum(c, dearest), shift).tolist() for c in (model.opening, model.cost))

    problem = pulp.LpProblem("facilities", pulp.LpMinimize)
    y = [problem.add_variable(f"y{j}", int(free), 1, pulp.LpInteger) for j, free in enumerate(always)]
    x: list[pulp.LpVariable] = []
    for i, k in enumerate(model.k.tolist()):
        if deadline.passed:
            return -math.inf, None
        sites = model.site[model.start[i] : model.start[i + 1]].tolist()
        links = [problem.add_variable(f"x{i}_{j}", 0, 1) for j in sites]
        problem += pulp.lpSum(links) == k
        for link, j in zip(links, sites, strict=True):
            if opening[j]:
                problem += link <= y[j]
        x += links
    # `paid` stays outside: PuLP 3 leaves a constant out of HiGHS's bound, and PuLP 4 includes it.
    problem += pulp.lpDot(opening + cost, y + x)

    ones = []
    if start is not None:
        opened = np.isin(model.sites, start) | always
        chosen = np.concatenate([opened, _links_used(model, opened)]).tolist()
        ones = [variable for variable, one in zip(y + x, chosen, strict=True) if one]
    solver = ExactHiGHS(ones, deadline)
    problem.solve(solver)
    bound = model.paid + math.ldexp(solver.bound, -shift)
    if not solver.found:
        return bound, None
    return bound, model.sites[always | [(variable.varValue or 0) > 0.5 for variable in y]]


def _links_used(model: Model, opened: Bools) -> Bools:
    """Each client's first k links to open sites."""
    usable, client = opened[model.site], model.link_clients()
    before = np.cumsum(usable) - usable
    return usable & (before - before[model.start[client]] < model.k[client])
