"""`primal-dual-k`, with each bid standing for the clients that are still to come."""

from dataclasses import replace

import numpy as np

from solvers._support.compiling import nonallocating_kernel
from solvers._support.errors import InputError
from solvers.online.metric.primal_dual import THEOREM_D, PrimalDual, Schedule
from solvers.problem.limits import MAX_COST
from solvers.referee.protocol import Setting
from solvers.results.claims import Claim, Source
from solvers.results.descriptions import Description, Origin, Style
from solvers.results.facts import Facts
from solvers.results.guarantees import Guarantee, primal_dual_k_bound, why_not_metric

DEFAULT_CAP = 8

THEOREM_D_WITH_CAP = replace(
    THEOREM_D, statement="cost ≤ (1 + cap)/2 × the bound of Theorem A or B", option_symbols=""
)
FLOOR_BOUND = Claim("Floor bound", Source.OURS, "cost ≤ (1 + cap)/(2 floor) × the bound of Theorem A or B")


def foresight_bound(facts: Facts, cap: float = DEFAULT_CAP) -> float:
    """Theorem D at λ = 1/cap."""
    return (1 + cap) / 2 * primal_dual_k_bound(facts)


class Foresight(PrimalDual):
    """Run `primal-dual-k`, but while client t (from 1) is served, price site j at f_j / w_t.

    Here w_t is (n - t + 1) / t, the number of clients to come for each one so far, kept between `floor` and
    `cap`. The true costs are paid. So the rule needs n, and pays more early in a run. It gains where later
    clients resemble earlier ones, and little or nothing where demand drifts.

    Guarantee: on metric costs, (1 + cap)/2 times the ratio of `primal-dual-k` (Theorem D of docs/proofs.md).
    That holds in any order, on every prefix, and whether or not n is right. It is divided by `floor`.

    Time: as for `primal-dual-k`.

    Source: this project's own.

    Args:
        cap: the most clients that one bid stands for. A cap of 1 gives `primal-dual-k`.
        floor: the fewest. Below 1, sites are priced above their cost in the second half of a run.

    Example:
        >>> from solvers import Instance, run_online
        >>> instance = Instance([1, 5], [[3, 0]], arrivals=[0] * 3)
        >>> run_online(instance, "foresight").links  # the first client stands for three
        ((1,), (1,), (1,))
    """

    description = Description(
        Origin.OURS,
        "Opens a site once the clients to come would save its cost, if they resemble those so far. "
        "It uses n, pays more early, and loses most of its gain when demand drifts.",
        style=Style("#B59A00", "d"),
        claims=(THEOREM_D_WITH_CAP, FLOOR_BOUND),
        option_words={"floor": "higher prices near the end"},
        caveat="uses the number of clients, and loses most of its lead when demand drifts",
        tagline="ours; uses n",
        ratio_bound=foresight_bound,
    )

    def __init__(self, setting: Setting, cap: float = DEFAULT_CAP, floor: float = 1) -> None:
        if not 1 <= cap <= MAX_COST:
            raise InputError(f"foresight: cap must be at least 1 and at most {MAX_COST:g}, not {cap:g}")
        if not 1 / MAX_COST <= floor <= 1:
            raise InputError(
                f"foresight: floor must be at least {1 / MAX_COST:g} and at most 1, not {floor:g}"
            )
        super().__init__(setting)
        self._cap = cap
        self._floor = floor
        self._served = 0

    def _schedule(self, clients: int) -> Schedule:
        schedule = Schedule(past=np.empty(clients), future=np.empty(clients))
        _fill_schedule(schedule, self._served, float(self._setting.n), float(self._floor), float(self._cap))
        self._served += clients
        return schedule

    def guarantees(self, facts: Facts) -> list[Guarantee]:
        outside = why_not_metric(facts, exactly=True)
        claim = THEOREM_D_WITH_CAP if self._floor == 1 else FLOOR_BOUND
        return [claim.guarantee(foresight_bound(facts, self._cap) / self._floor, outside)]


@nonallocating_kernel
def _fill_schedule(schedule: Schedule, served: int, n: float, floor: float, cap: float) -> None:
    """w_t = future / past. Where it is 1, both terms are 1, so that rounding is as in `primal-dual-k`."""
    for at in range(len(schedule.past)):
        t = served + at + 1.0
        to_come = n - t + 1
        future = max(floor * t, min(cap * t, to_come))
        schedule.past[at] = t if future != t else 1.0
        schedule.future[at] = future if future != t else 1.0
