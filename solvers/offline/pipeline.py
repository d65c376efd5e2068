"""From an instance to its optimum: what each solver does, in order."""

import numpy as np

from solvers.arrays import Floats
from solvers.demands import Demands, merge_clients
from solvers.offline.deadline import Deadline
from solvers.offline.incumbent import Incumbent
from solvers.offline.mip import Job
from solvers.offline.mip_process import run_highs
from solvers.offline.model import Model, build_model
from solvers.offline.root import shrink, solve_root
from solvers.optimum import Optimum
from solvers.problem import Instance


def run(instance: Instance, solver: str, deadline: Deadline) -> Optimum:
    demands = merge_clients(instance)
    incumbent = Incumbent(instance, demands)
    if solver == "textbook":
        return _textbook(instance, demands, incumbent, deadline)
    root = solve_root(instance, demands, incumbent, deadline)
    if root is None:
        return _result(incumbent, incumbent.alone.max(), "trivial", deadline)
    ascent = shrink(root.ascent, incumbent, deadline)
    bound, engine = max(ascent.bound, root.ascent.bound), "lagrangian"
    if bound < incumbent.cutoff and not deadline.passed:
        bound, engine = max(bound, _highs(ascent.model, incumbent, deadline, warm=True)), "highs"
    return _result(incumbent, bound, engine, deadline, root.multipliers)


def _textbook(instance: Instance, demands: Demands, incumbent: Incumbent, deadline: Deadline) -> Optimum:
    every_link = np.full(len(demands.k), np.finfo(np.float64).max)
    model = build_model(instance, demands, np.arange(instance.m), every_link, deadline)
    bound = incumbent.alone.max()
    if model is not None:
        bound = max(bound, _highs(model, incumbent, deadline, warm=False))
    return _result(incumbent, bound, "textbook", deadline)


def _highs(model: Model, incumbent: Incumbent, deadline: Deadline, warm: bool) -> float:
    bound, sites = run_highs(Job(model, incumbent.cost, incumbent.open if warm else None, not warm), deadline)
    if sites is not None:
        incumbent.offer(sites)
    return bound


def _result(
    incumbent: Incumbent, bound: float, engine: str, deadline: Deadline, multipliers: Floats | None = None
) -> Optimum:
    lower = incumbent.cost if bound >= incumbent.cutoff else max(0.0, float(bound))
    return Optimum(
        lower, incumbent.cost, tuple(incumbent.open.tolist()), engine, deadline.elapsed, multipliers
    )
