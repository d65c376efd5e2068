"""The random changes that a worst-case search makes to an instance."""

import math

import numpy as np
from numpy.random import Generator

from generators.building.genome.draws import GREATEST_COST, any_cost, nearly_free
from solvers._support.arrays import Floats, Ints


def mutate(costs: Floats, k: Ints, needs: range, rng: Generator) -> None:
    """Make one random change in place."""
    rows, columns = costs.shape
    links = costs[1:]
    kind, *draws = rng.random(5).tolist()
    row = int(draws[0] * rows)
    column = int(draws[1] * columns)
    client = int(draws[2] * len(links))
    other_client = int(draws[3] * len(links))
    factor = math.exp(rng.normal() * 10 ** rng.uniform(-3, 0.7))
    nearly_1 = factor**0.1
    if kind < 0.04:
        _split_off_island(costs, k, rng)
    elif kind < 0.28:  # scale one cost
        costs[row, column] *= factor
    elif kind < 0.4:  # nearly tie it with another, since near-ties decide online choices
        costs[row, column] = rng.choice(costs.ravel()) * nearly_1
    elif kind < 0.5:  # reset it
        costs[row, column] = any_cost(rng)
    elif kind < 0.58:  # move two scales of cost apart or together, which keeps the ties within each
        _move_scales(costs, rng)
    elif kind < 0.66:  # scale a client's links, or all opening costs
        costs[row] *= factor
    elif kind < 0.76:  # scale a site's links
        links[:, column] *= factor
    elif kind < 0.82:  # nearly copy a site
        other_column = int(draws[2] * columns)
        costs[:, column] = costs[:, other_column] * nearly_1
    elif kind < 0.92:  # copy a client
        links[client] = links[other_client]
        k[client] = k[other_client]
    elif kind < 0.97 or len(needs) == 1:  # swap two clients
        links[[client, other_client]] = links[[other_client, client]]
        k[[client, other_client]] = k[[other_client, client]]
    else:
        k[client] = rng.choice(needs)


def _move_scales(costs: Floats, rng: Generator) -> None:
    """Scale all the costs on one side of a gap, more often of a wide one."""
    thresholds = above_gaps(costs)
    if len(thresholds):
        above = costs >= thresholds[(rng.geometric(0.4) - 1) % len(thresholds)]
        costs[above if rng.random() < 0.5 else ~above] *= rng.lognormal(0, 2.5)


def _split_off_island(costs: Floats, k: Ints, rng: Generator) -> None:
    """Move a few successive clients, with the sites that they need, far away from all the rest.

    No change to one link can do that to metric costs, since a shortest path would go round it.
    """
    links = costs[1:]
    first = rng.integers(len(links))
    clients = slice(first, first + rng.geometric(0.6))
    sites = rng.permutation(costs.shape[1])[: k[clients].max() + rng.integers(2)]
    links[:, sites] = GREATEST_COST
    links[clients] = GREATEST_COST
    links[clients, sites] = nearly_free(rng, links[clients, sites].shape)
    costs[0, sites] = any_cost(rng) * nearly_free(rng, sites.shape)


def above_gaps(costs: Floats) -> Floats:
    """The cost just above each gap between the distinct costs, the widest gap first."""
    distinct = np.unique(costs[(costs > 0) & (costs < math.inf)])
    widths = distinct[1:] / distinct[:-1]
    widest_first: Floats = distinct[1:][np.argsort(-widths, kind="stable")]
    return widest_first
