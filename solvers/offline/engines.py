"""The two ways to finish what the root bound leaves open, and the choice between them.

Each improves the incumbent, and returns a lower bound with the name of the engine that reached it.
"""

import math

import numpy as np

from solvers.offline.bnb import Search
from solvers.offline.deadline import Deadline
from solvers.offline.incumbent import Incumbent
from solvers.offline.lagrangian import Ascent
from solvers.offline.mip import Job
from solvers.offline.mip_process import run_highs
from solvers.offline.model import FREE, Model
from solvers.optimum import TOLERANCE

_SMALL_LINKS, _SMALL_SITES = 1000, 30
_SPARSE = 30  # links for each client
_MAX_TRIAL_LINKS = 300_000
# Trials are counted in nodes and links, not seconds, so that the choice is the same on every run.
_HIGHS_FIRST_NODES, _HIGHS_SECOND_NODES, _BNB_WORK = 500, 50, 80_000_000


def by_highs(
    rest: Ascent, incumbent: Incumbent, deadline: Deadline, nodes: float = math.inf
) -> tuple[float, str]:
    job = Job(rest.model, incumbent.cost, incumbent.open, max_nodes=nodes)
    return run_highs(job, incumbent, deadline), "highs"


def by_bnb(rest: Ascent, incumbent: Incumbent, deadline: Deadline) -> tuple[float, str]:
    return Search(rest, incumbent, deadline).run(), "bnb"


def by_either(rest: Ascent, incumbent: Incumbent, deadline: Deadline) -> tuple[float, str]:
    """HiGHS goes first on small models and on covering problems, and branch and bound on all others.

    If a trial does not finish the job, the other engine gets one, and the better bound carries on.
    HiGHS is never tried on other dense models, where its first LP alone outlasts most searches.
    """

    def over(bound: float) -> bool:
        return bound >= min(incumbent.cutoff, incumbent.cost * (1 - TOLERANCE)) or deadline.passed

    model, links = rest.model, len(rest.model.cost)
    small = links <= _SMALL_LINKS and np.count_nonzero(rest.states == FREE) <= _SMALL_SITES
    highs_first = links <= _MAX_TRIAL_LINKS and (small or _is_covering(model))
    if not highs_first and links > min(_MAX_TRIAL_LINKS, _SPARSE * len(model.k)):
        return by_bnb(rest, incumbent, deadline)
    if highs_first:
        highs = by_highs(rest, incumbent, deadline, _HIGHS_FIRST_NODES)
        if over(highs[0]):
            return highs
    search = Search(rest, incumbent, deadline)
    bnb = search.run(_BNB_WORK), "bnb"
    if not highs_first:
        highs = (
            (-math.inf, "highs") if over(bnb[0]) else by_highs(rest, incumbent, deadline, _HIGHS_SECOND_NODES)
        )
    if not over(max(highs, bnb)[0]) and highs > bnb:
        highs = max(highs, by_highs(rest, incumbent, deadline))
    if not over(max(highs, bnb)[0]):
        bnb = search.run(), "bnb"
    return max(highs, bnb)


def _is_covering(model: Model) -> bool:
    """Whether no client cares which of its sites serve it."""
    return bool((model.cost[model.start[:-1]] == model.cost[model.start[1:] - 1]).all())
