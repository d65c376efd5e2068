"""Build an instance from coordinates or from a graph. For plain arrays, use `Instance` itself."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Floats, freeze, row_blocks
from solvers.errors import InputError, unknown_name
from solvers.geometry import Geometry, distances
from solvers.limits import MAX_COSTS, check_size
from solvers.metric import Metric, detect_metric
from solvers.problem import Instance

_AXES = ("xy", "lonlat", "latlon")


def from_coordinates(
    sites: ArrayLike,
    clients: ArrayLike,
    opening_costs: ArrayLike,
    k: ArrayLike = 1,
    *,
    axes: str = "xy",
    demand: ArrayLike = 1.0,
    cost_per_distance: float = 1.0,
    arrivals: ArrayLike | None = None,
    name: str = "instance",
    site_names: Sequence[str] | None = None,
    place_names: Sequence[str] | None = None,
) -> Instance:
    """An instance in which a link costs distance x `cost_per_distance` x the client's demand.

    Args:
        sites, clients: a pair of coordinates for each site and for each client place.
        opening_costs: one number, or one for each site.
        axes: "xy" for straight lines in the plane; "lonlat" or "latlon" for degrees in that order, and
            great-circle kilometres.
        demand: one number, or one for each client place. Unequal demands void the metric guarantees.

    The other arguments are those of `Instance`.
    """
    if axes not in _AXES:
        raise unknown_name("axes", axes, _AXES)
    here, there = _points(clients, axes, "client"), _points(sites, axes, "site")
    check_size(len(here), len(there))
    spherical = axes != "xy"
    lengths = distances(here, there, spherical)
    between = None
    if np.array_equal(here, there):
        between = lengths
    elif len(there) ** 2 <= MAX_COSTS:
        between = distances(there, there, spherical)
    return from_distances(
        lengths,
        opening_costs,
        k,
        known=("great-circle distances" if spherical else "straight-line distances", between),
        demand=demand,
        cost_per_distance=cost_per_distance,
        arrivals=arrivals,
        name=name,
        site_names=site_names,
        place_names=place_names,
        geometry=Geometry(there, here, spherical),
    )


def from_graph(
    graph: Any,
    opening_costs: ArrayLike | Mapping[Hashable, float],
    k: ArrayLike = 1,
    *,
    sites: Iterable[Hashable] | None = None,
    clients: Iterable[Hashable] | None = None,
    weight: str | None = "weight",
    demand: ArrayLike | Mapping[Hashable, float] = 1.0,
    cost_per_distance: float = 1.0,
    arrivals: ArrayLike | None = None,
    name: str = "instance",
) -> Instance:
    """An instance in which distance is the shortest path from client to site in a networkx graph.

    Where there is no path, the link is forbidden. Directed edges are followed from the client towards the
    site, and of parallel edges the shortest counts.

    Args:
        opening_costs, demand: one number, one for each site (client place), or a mapping from nodes.
        sites, clients: the nodes that are sites and client places; by default, all.
        weight: the edge attribute that holds lengths. With None, or with the default on a graph whose
            edges hold no numbers, every edge has length 1.
        arrivals: positions in `clients`.

    The other arguments are those of `from_coordinates`.
    """
    from generators.paths import shortest_paths

    site_nodes = list(graph if sites is None else sites)
    client_nodes = list(graph if clients is None else clients)
    check_size(len(client_nodes), len(site_nodes))
    lengths, between = shortest_paths(graph, client_nodes, site_nodes, weight)
    symmetric = not graph.is_directed() and lengths.max() < np.inf
    return from_distances(
        lengths,
        _by_node(opening_costs, site_nodes, "opening cost"),
        k,
        known=("shortest paths in a graph", between) if symmetric else None,
        demand=_by_node(demand, client_nodes, "demand"),
        cost_per_distance=cost_per_distance,
        arrivals=arrivals,
        name=name,
        site_names=[str(node) for node in site_nodes],
        place_names=[str(node) for node in client_nodes],
    )


def from_distances(
    lengths: Floats,
    opening_costs: ArrayLike,
    k: ArrayLike,
    *,
    known: tuple[str, Floats | None] | None = None,
    demand: ArrayLike = 1.0,
    cost_per_distance: float = 1.0,
    **details: Any,
) -> Instance:
    """The last step of every builder: price the places x sites matrix `lengths`, in place, and adopt it.

    `known` says why the lengths are metric and gives those between sites, which may be `lengths` itself;
    without it they are tested. Under unequal demands the distances between sites are priced at the mean
    demand, which keeps them on the scale of the connection costs.
    """
    places, sites = lengths.shape
    if not (cost_per_distance > 0 and math.isfinite(cost_per_distance)):
        raise InputError(f"the cost per unit of distance must be a positive number, not {cost_per_distance}")
    opening = _one_each(opening_costs, sites, "opening costs")
    rates = _demands(demand, places, details.get("place_names")) * cost_per_distance
    equal = rates.min() == rates.max()
    unscaled = (rates == 1).all()
    if known is None and unscaled:
        return Instance(opening, freeze(lengths), k=k, **details)
    if known is None:  # test now: the prices will hide how the lengths were rounded
        tested = detect_metric(lengths)
        holds, detail, between = tested.holds, tested.detail, tested.site_distances
    else:
        holds, (detail, between) = True, known
    if between is not None and not (equal and between is lengths):
        between = between * (rates[0] if equal else rates.mean())
    if not unscaled:
        for rows in row_blocks(places, sites):
            block = lengths[rows]
            np.multiply(block, rates[rows, None], out=block, where=block < np.inf)
    metric = Metric(holds and bool(equal), detail if equal else "demands are unequal", between)
    return Instance(opening, freeze(lengths), k=k, metric=metric, **details)


def _floats(values: ArrayLike, what: str) -> Floats:
    try:
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers: {error}") from None


def _one_each(values: ArrayLike, count: int, what: str) -> Floats:
    array = _floats(values, what)
    if array.ndim and array.shape != (count,):
        raise InputError(f"there are {array.size} {what}: give one number, or a list of {count}")
    return np.broadcast_to(array, count)


def _demands(demand: ArrayLike, places: int, names: Sequence[str] | None) -> Floats:
    demands = _one_each(demand, places, "demands")
    valid = np.isfinite(demands) & (demands >= 0)
    if not valid.all():
        at = int(valid.argmin())
        client = names[at] if names is not None and at < len(names) else at
        raise InputError(f"the demand of client {client} is {demands[at]:g}: it must be 0 or more")
    return demands


def _points(values: ArrayLike, axes: str, role: str) -> Floats:
    """Checked (x, y) or (longitude, latitude) rows."""
    points = _floats(values, f"{role} coordinates")
    if points.ndim != 2 or points.shape[1] != 2 or not points.size:
        raise InputError(f"{role} coordinates must be one or more rows of two numbers")
    if axes == "latlon":
        points = points[:, ::-1].copy()
    limits = (1e150, 1e150) if axes == "xy" else (360, 90)
    valid = np.abs(points) <= limits
    if not valid.all():
        at, axis = divmod(int(valid.argmin()), 2)
        what = ("x", "y") if axes == "xy" else ("longitude", "latitude")
        raise InputError(
            f"{role} {at} has {what[axis]} {points[at, axis]:g}, which is not within ±{limits[axis]:g} "
            f"(axes='{axes}')"
        )
    return freeze(points)


def _by_node(values: ArrayLike | Mapping[Hashable, float], nodes: list[Hashable], what: str) -> ArrayLike:
    if not isinstance(values, Mapping):
        return values
    for node in nodes:
        if node not in values:
            raise InputError(f"node {node!r} has no {what}")
    return [values[node] for node in nodes]
