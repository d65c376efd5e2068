"""The work that comes before any engine: a bound, a good solution, and the model that they leave."""

from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats
from solvers.demands import Demands
from solvers.offline.deadline import Deadline
from solvers.offline.incumbent import ROUNDING, Incumbent
from solvers.offline.lagrangian import Ascent
from solvers.offline.local_search import improve
from solvers.offline.model import Model, build_model, cost_grain
from solvers.offline.reduction import reduce
from solvers.offline.twins import allow_for_spares, useful_sites
from solvers.problem import Instance

_STEPS = 50  # of the ascent, between looks at the progress
_MAX_TURNS = 200


@dataclass(frozen=True)
class Root:
    ascent: Ascent  # on the whole model
    multipliers: Floats  # one for each arrival


def solve_root(instance: Instance, demands: Demands, incumbent: Incumbent, deadline: Deadline) -> Root | None:
    """Raise the bound on the whole instance. None if time runs out before there is one."""
    if deadline.passed:
        return None
    chosen, ceiling = incumbent.go_alone()
    if deadline.passed:
        return None
    incumbent.offer(chosen)
    sites, spares = useful_sites(instance, demands)
    model = build_model(instance, demands, sites, ceiling, deadline)
    if model is None:
        return None
    incumbent.grain = cost_grain(model, incumbent.cost)
    first = model.cost[np.minimum(model.start[:-1] + model.k, model.start[1:] - 1)]
    ascent = converge(model, first, incumbent, deadline)
    multipliers = allow_for_spares(instance, demands, spares, ascent.multipliers)
    return Root(ascent, (multipliers / demands.weights)[demands.of_arrival])


def converge(model: Model, multipliers: Floats, incumbent: Incumbent, deadline: Deadline) -> Ascent:
    """Climb until the bound meets the incumbent or stalls, rounding to solutions on the way."""
    ascent = Ascent(model, model.initial_states(), multipliers)
    stalled = 0
    for turn in range(1, _MAX_TURNS):
        before = ascent.bound
        ascent.climb(_STEPS if turn > 1 else 15, incumbent.cost, incumbent.cutoff, deadline)
        if ascent.bound >= incumbent.cutoff or deadline.passed:
            break
        slow = ascent.bound - before < 0.01 * (incumbent.cost - ascent.bound)
        stalled = stalled + 1 if slow and (ascent.pace < 0.003 or turn > 8) else 0
        if stalled or turn <= 2 or turn % 2 == 0:
            improve(model, ascent.usage > (0.5, 0.3, 0.7)[turn % 3], incumbent, deadline)
        if stalled == 2:
            break
    return ascent


def shrink(ascent: Ascent, incumbent: Incumbent, deadline: Deadline) -> Ascent:
    """Reduce and climb by turns while the model keeps shrinking. An optimal solution always survives."""
    while ascent.bound < incumbent.cutoff and not deadline.passed:
        rest = reduce(ascent, incumbent.cost * (1 + ROUNDING))
        assert rest is not None
        model, states, multipliers = rest
        if len(model.cost) >= 0.8 * len(ascent.model.cost):
            ascent = Ascent(model, states, multipliers)
            ascent.climb(0, incumbent.cost, incumbent.cutoff, deadline)
            break
        ascent = converge(model, multipliers, incumbent, deadline)
    return ascent
