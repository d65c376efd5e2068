"""The random instances from which a worst-case search starts."""

import math

import numpy as np
from numpy.random import Generator

from solvers._support.arrays import Floats, Ints

LEAST_COST = 1.0  # the unit of `onmfl`
GREATEST_COST = 1e9
SPAN = math.log(GREATEST_COST)

_IN_ANY_ORDER = 0.25  # the chance that clients who share places do not arrive place by place


def draw_costs(rng: Generator, n: int, m: int, k: int) -> Floats:
    """The opening costs, and then each client's row. No client will need more than k sites."""
    draw = _DRAWS[rng.integers(len(_DRAWS))]
    places = n if rng.random() < 0.5 else int(rng.integers(1, n + 1))
    costs = draw(rng, places, m, k)
    arrivals = rng.integers(places, size=n) if places < n else np.arange(n)
    if rng.random() > _IN_ANY_ORDER:
        arrivals.sort()
    return np.vstack([costs[0], costs[1:][arrivals]]).clip(LEAST_COST, GREATEST_COST)


def any_cost(rng: Generator) -> float:
    """The least, the greatest, or one on any scale between."""
    return float(rng.choice([LEAST_COST, GREATEST_COST, math.exp(rng.uniform(0, SPAN))]))


def nearly_free(rng: Generator, shape: tuple[int, ...]) -> Floats:
    """Costs just above the least, no two of which tie."""
    width = float(rng.choice([0.005, 1]))
    return LEAST_COST + width * rng.random(shape)


def _on_one_scale(rng: Generator, places: int, m: int, k: int) -> Floats:
    return rng.lognormal(SPAN / 2, rng.choice([0.5, 1.5, 3]), (places + 1, m))


def _on_every_scale(rng: Generator, places: int, m: int, k: int) -> Floats:
    return np.exp(rng.uniform(0, SPAN, (places + 1, m)))


def _on_a_few_scales(rng: Generator, places: int, m: int, k: int) -> Floats:
    """The opening costs favour some of the scales, and the links others."""
    scales = np.exp(np.linspace(0, SPAN, rng.integers(2, 5))) / 2 + LEAST_COST
    even = np.ones(len(scales))
    opening = rng.choice(scales, m, p=rng.dirichlet(even))
    links = rng.choice(scales, (places, m), p=rng.dirichlet(even))
    noise = rng.lognormal(0, rng.choice([0.01, 0.3]), (places + 1, m))
    costs: Floats = np.vstack([opening, links]) * noise
    return costs


def _in_nested_clusters(rng: Generator, places: int, m: int, k: int) -> Floats:
    """Points on a line. Shortest paths keep these scales apart, as they do not keep those of random costs."""
    scales = np.exp(rng.uniform(0, SPAN, rng.integers(1, 5))) / 4
    points = rng.integers(2, size=(places + m, len(scales))) @ scales + rng.random(places + m)
    links = np.abs(points[:places, None] - points[places:]) + LEAST_COST
    opening = rng.choice([LEAST_COST, *scales, GREATEST_COST], m) * rng.lognormal(0, 1, m)
    return np.vstack([opening, links])


def _on_islands(rng: Generator, places: int, m: int, k: int) -> Floats:
    """Links are nearly free within an island, and very dear between two. Each has k sites or more.

    So one site that an algorithm fails to open, or opens in vain, can cost it far more than the optimum.
    """
    islands = _up_to(rng, min(places, m // k))
    of_site = rng.permutation(_spread(rng, m, islands, least=k, deserted=True))
    of_place = _spread(rng, places, islands, least=1, deserted=False)
    links = np.where(of_place[:, None] == of_site, nearly_free(rng, (places, m)), GREATEST_COST / 2)

    dear_sites = _up_to(rng, max(1, m - k))
    patterns = (
        np.zeros(m, bool),
        rng.permutation(m) < dear_sites,
        links[0].argsort().argsort() < dear_sites,  # the nearest to the first client
        (rng.random(islands + 1) < 0.5)[of_site],  # whole islands
    )
    is_dear = patterns[rng.integers(len(patterns))]
    dear = rng.choice([GREATEST_COST / 4, math.exp(rng.uniform(0, SPAN))])
    return np.vstack([np.where(is_dear, dear, 1) * nearly_free(rng, (m,)), links])


def _up_to(rng: Generator, most: int) -> int:
    """A count from 1 to `most`. Worst cases tend to lie at the extremes, so those are the likeliest."""
    return int(rng.choice([1, most, int(rng.integers(1, most + 1))]))


def _spread(rng: Generator, count: int, islands: int, least: int, deserted: bool) -> Ints:
    """An island for each of `count` things, in rising order. Each island gets `least` of them.

    The rest are scattered, or all go to one island. If `deserted`, there is one more that may get some.
    """
    choices = islands + 1 if deserted else islands
    rest = count - islands * least
    others = rng.integers(choices, size=rest) if rng.random() < 0.5 else np.full(rest, rng.integers(choices))
    return np.sort(np.append(np.arange(islands).repeat(least), others))


# Each gives the opening costs, and then a row for each place. Islands show most flaws, so they come oftenest.
_DRAWS = (_on_one_scale, _on_every_scale, _on_a_few_scales, _in_nested_clusters, *[_on_islands] * 3)
