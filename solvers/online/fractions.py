"""Step 1 of the non-metric algorithms in closed form, so that its time does not depend on the costs.

A path is a site edge with fraction y and a link with fraction x; it carries min(y, x). With q paths, an
increase of an edge of cost c adds ln(1 + unit/c) to its *level* ln(1 + q g), g being its fraction. So the
edge takes 1 / ln(1 + unit/c) steps per level, its *slowness*, which is just c in the limit unit = 0.
"""

import math

import numpy as np

from solvers.arrays import Floats, Ints, kernel

FLOW_TOLERANCE = 1e-10  # three thirds are 1, whatever rounding says
TIE_TOLERANCE = 1e-12


@kernel
def raise_fractions(
    y: Floats, x: Floats, opening: Floats, costs: Floats, paths: Ints, flow: int, unit: float
) -> float:
    """Raise the lighter edge of each of `paths` until they carry `flow`; return the fractional cost added.

    With `unit` > 0 the increases are the paper's discrete ones, and `flow` must be 1. With `unit` = 0
    they are continuous, and each path stops at 1.
    """
    q = len(paths)
    carried = 0.0
    for j in paths:
        carried += min(y[j], x[j])
    if carried >= flow - FLOW_TOLERANCE:
        return 0.0

    # Row 0 is the site edges and row 1 the links.
    level, slowness, rise = np.empty((2, q)), np.empty((2, q)), np.empty((2, q))
    for p, j in enumerate(paths):
        level[0, p], level[1, p] = math.log1p(q * y[j]), math.log1p(q * x[j])
        slowness[0, p], slowness[1, p] = _slowness(opening[j], unit), _slowness(costs[j], unit)

    if unit == 0:
        _rise_continuously(level, slowness, float(flow), rise)
    else:
        # Whole steps lag the continuous process by less than two, so this loop is short.
        steps = max(1.0, np.floor(_rise_continuously(level, slowness, 1 - FLOW_TOLERANCE, rise)))
        stride = 1e-13
        while _rise_in_steps(level, slowness, steps, rise) < 1 - FLOW_TOLERANCE:
            steps += max(1.0, np.floor(steps * stride))  # past 2^53, adding 1 changes nothing
            stride *= 2

    added = 0.0
    for p, j in enumerate(paths):
        site_gain = (y[j] + 1 / q) * math.expm1(rise[0, p])
        link_gain = (x[j] + 1 / q) * math.expm1(rise[1, p])
        y[j] += site_gain
        x[j] += link_gain
        added += opening[j] * site_gain + costs[j] * link_gain
    return added


@kernel
def _slowness(cost: float, unit: float) -> float:
    return cost if unit == 0 or cost == 0 else 1 / math.log1p(min(max(unit / cost, 1e-290), 1e300))


@kernel
def _rise_in_steps(level: Floats, slowness: Floats, steps: float, rise: Floats) -> float:
    """Share `steps` increases between the two edges of each path, and return the flow."""
    q: int = level.shape[1]
    total = 0.0
    for p in range(q):
        u, v = level[0, p], level[1, p]
        if slowness[0, p] == 0:  # a free edge is at 1, and never the lighter
            rise[0, p], rise[1, p] = 0.0, steps / slowness[1, p]
        elif slowness[1, p] == 0:
            rise[0, p], rise[1, p] = steps / slowness[0, p], 0.0
        else:
            a, b = 1 / slowness[0, p], 1 / slowness[1, p]
            lead = v - u + TIE_TOLERANCE
            # Count the steps of the edge that takes fewer, which is exact even if the other's count is huge.
            if a >= b:
                by_site = min(max(np.floor(((steps - 1) * b + lead) / (a + b)) + 1, 0.0), steps)
                by_link = steps - by_site
            else:
                by_link = min(max(np.ceil(((steps - 1) * a - lead) / (a + b)), 0.0), steps)
                by_site = steps - by_link
            rise[0, p], rise[1, p] = by_site * a, by_link * b
        total += math.exp(min(u + rise[0, p], v + rise[1, p]))
    return total / q - 1


@kernel
def _rise_continuously(level: Floats, slowness: Floats, flow: float, rise: Floats) -> float:
    """Find the time at which the paths carry `flow`, by Newton's method inside a bracket."""
    q = level.shape[1]
    early, late = 0.0, _time_to_fill(level, slowness, math.ceil(flow))
    time = late if flow == q else 0.0
    for attempt in range(4000):
        total, slope = _rise_for(level, slowness, time, rise)
        shortfall = math.log(q * (flow + 1) / total)
        if shortfall > 0:
            early = time
        else:
            late = time
        if abs(shortfall) <= 1e-13 or late - early <= 1e-15 * late:
            break
        time = min(time + shortfall * total / slope, late if attempt == 0 else np.inf)
        if not early < time <= late or (attempt > 12 and attempt % 2):
            time = (early + late) / 2
    return time


@kernel
def _rise_for(level: Floats, slowness: Floats, time: float, rise: Floats) -> tuple[float, float]:
    """The lighter edge rises alone until it meets the other; then both rise together, up to fraction 1.

    Returns the sum of exp(level) over the paths, which is q (flow + 1), and its derivative in time.
    """
    q = level.shape[1]
    full = math.log1p(q)
    total = slope = 0.0
    for p in range(q):
        light = 0 if level[0, p] <= level[1, p] else 1
        start = min(level[light, p], full)
        gap = min(level[1 - light, p], full) - start
        pace, together = slowness[light, p], time - gap * slowness[light, p]
        if together < 0:
            own, other = time / pace, 0.0
        else:
            pace += slowness[1 - light, p]
            room = full - start - gap
            if together < room * pace:
                other = together / pace
            else:
                other, pace = room, np.inf
            own = gap + other
        rise[light, p], rise[1 - light, p] = own, other
        height = math.exp(start + own)
        total += height
        slope += height / pace
    return total, slope


@kernel
def _time_to_fill(level: Floats, slowness: Floats, count: int) -> float:
    """When `count` paths have reached fraction 1."""
    q = level.shape[1]
    full = math.log1p(q)
    times = np.empty(q)
    for p in range(q):
        times[p] = (
            max(0.0, full - level[0, p]) * slowness[0, p] + max(0.0, full - level[1, p]) * slowness[1, p]
        )
    for done in range(count):  # a selection sort, as far as needed
        for p in range(done + 1, q):
            if times[p] < times[done]:
                times[done], times[p] = times[p], times[done]
    return float(times[count - 1]) * (1 + 1e-14)
