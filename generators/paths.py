"""Shortest paths in a networkx graph, computed by SciPy's compiled Dijkstra."""

import math
from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solvers.arrays import Floats, row_blocks
from solvers.errors import InputError
from solvers.limits import MAX_COSTS


def shortest_paths(
    graph: Any, clients: list[Hashable], sites: list[Hashable], weight: str | None
) -> tuple[Floats, Floats | None]:
    """The lengths from each client to each site, and between sites unless there are too many."""
    position = {node: at for at, node in enumerate(graph)}
    origins, targets = _positions(clients, position, "client"), _positions(sites, position, "site")
    site, times = Counter(sites).most_common(1)[0]
    if times > 1:
        raise InputError(f"node {site!r} is listed {times} times as a site")
    backwards = _reversed_edges(graph, position, weight)
    lengths = np.empty((len(clients), len(sites)))
    between = None
    if origins == targets:
        between = lengths
    elif len(sites) ** 2 <= MAX_COSTS:
        between = np.empty((len(sites), len(sites)))
    for block in row_blocks(len(sites), len(position)):
        to_sites = dijkstra(backwards, directed=graph.is_directed(), indices=targets[block])
        lengths[:, block] = to_sites[:, origins].T
        if between is not None and between is not lengths:
            between[:, block] = to_sites[:, targets].T
    return lengths, between


def _positions(nodes: list[Hashable], position: dict[Hashable, int], role: str) -> list[int]:
    if not nodes:
        raise InputError(f"an instance needs at least one {role}")
    for node in nodes:
        if node not in position:
            raise InputError(f"{role} {node!r} is not a node of the graph")
    return [position[node] for node in nodes]


def _is_amount(value: Any) -> bool:
    """GraphML and CSV files leave numbers as text."""
    try:
        return not isinstance(value, bool) and math.isfinite(float(value))
    except (TypeError, ValueError):
        return False


def _reversed_edges(graph: Any, position: dict[Hashable, int], weight: str | None) -> Any:
    """The sparse matrix of the shortest edge into each node from each other. Zero lengths stay edges."""
    edges = list(graph.edges(data=True))
    if weight == "weight" and not any(weight in attributes for *_, attributes in edges):
        numeric = {key for *_, attributes in edges for key in attributes if _is_amount(attributes[key])}
        if numeric:
            raise InputError(
                f"the edges have no 'weight', but have {', '.join(sorted(map(repr, numeric)))}: name the "
                "lengths with weight=, or count hops with weight=None"
            )
        weight = None
    shortest: dict[tuple[int, int], float] = {}
    for tail, head, attributes in edges:
        value = 1 if weight is None else attributes.get(weight)
        try:
            length = float(value)
        except (TypeError, ValueError):
            length = math.nan
        if not length >= 0:
            found = f"no '{weight}'" if value is None else f"'{weight}' {value!r}"
            raise InputError(f"edge ({tail!r}, {head!r}) has {found}: it needs a length of 0 or more")
        pair = position[head], position[tail]
        shortest[pair] = min(length, shortest.get(pair, math.inf))
    heads, tails = np.array(list(shortest), dtype=np.int32).reshape(-1, 2).T
    return csr_array((list(shortest.values()), (heads, tails)), shape=(len(position),) * 2, dtype=float)
