"""An instance of multi-facility location: sites, client places, and the order of arrivals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Floats, Ints, freeze, row_blocks
from solvers.errors import InputError
from solvers.geometry import Geometry
from solvers.limits import check_size
from solvers.metric import Metric, detect_metric

MAX_COST = 1e150  # sums and products of costs must stay finite


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance:
    """An immutable, validated instance.

    Args:
        opening_costs: one for each of the m sites.
        connection_costs: a row of m for each client place; infinity forbids a link.
        arrivals: the place of each of the n clients, in order. By default every place arrives once.
        k: how many distinct open sites a client needs; one number, or one for each arrival.
        name: what tables call it. Seeds are derived from it.
        site_names, place_names: what messages and answers call them. By default, indices from 0.
        geometry: coordinates, for maps.
        metric: what the builder knows of the costs. By default they are tested when first needed.
    """

    opening_costs: Floats
    connection_costs: Floats
    arrivals: Ints
    k: Ints
    name: str
    site_names: tuple[str, ...] | None
    place_names: tuple[str, ...] | None
    geometry: Geometry | None

    def __init__(
        self,
        opening_costs: ArrayLike,
        connection_costs: ArrayLike,
        arrivals: ArrayLike | None = None,
        k: ArrayLike = 1,
        *,
        name: str = "instance",
        site_names: Sequence[str] | None = None,
        place_names: Sequence[str] | None = None,
        geometry: Geometry | None = None,
        metric: Metric | None = None,
    ) -> None:
        opening = _numbers(opening_costs, "opening costs", dimensions=1)
        costs = _numbers(connection_costs, "connection costs", dimensions=2)
        order = _whole_numbers(np.arange(len(costs)) if arrivals is None else arrivals, "arrivals")
        if order.ndim != 1 or not order.size:
            raise InputError("arrivals must be a list of at least one client place")
        check_size(len(costs), len(opening), len(order))
        needs = _whole_numbers(k, "k")
        if needs.ndim and needs.shape != order.shape:
            raise InputError(f"k has {needs.size} values for {len(order)} arrivals: give one, or one each")
        vars(self).update(
            opening_costs=opening,
            connection_costs=costs,
            arrivals=order,
            k=needs if needs.ndim else freeze(np.full(len(order), needs)),
            name=name,
            site_names=None if site_names is None else tuple(map(str, site_names)),
            place_names=None if place_names is None else tuple(map(str, place_names)),
            geometry=geometry,
        )
        if metric is not None:
            vars(self)["metric"] = metric
        self._check_shapes()
        self._check_costs()
        self._check_clients()

    @property
    def n(self) -> int:
        """The number of arrivals."""
        return len(self.arrivals)

    @property
    def m(self) -> int:
        """The number of sites."""
        return len(self.opening_costs)

    @cached_property
    def metric(self) -> Metric:
        """Whether the costs are distances, and why."""
        return detect_metric(self.connection_costs)

    def site_name(self, site: int) -> str:
        return self.site_names[site] if self.site_names else str(site)

    def place_name(self, place: int) -> str:
        return self.place_names[place] if self.place_names else str(place)

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some of the constructor's arguments changed. The cost matrix is shared."""
        kept: dict[str, Any] = {key: vars(self).get(key) for key in (*self.__dataclass_fields__, "metric")}
        if "connection_costs" in changes:
            kept["metric"] = None
        if self.k.min() == self.k.max():
            kept["k"] = self.k[0]
        return Instance(**(kept | changes))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickled arrays are writable, so freeze them again."""
        vars(self).update({key: freeze(v) if isinstance(v, np.ndarray) else v for key, v in state.items()})

    def __repr__(self) -> str:
        low, high = self.k.min(), self.k.max()
        return f"<Instance {self.name}: n={self.n}, m={self.m}, k={low if low == high else f'{low}-{high}'}>"

    def _check_shapes(self) -> None:
        places, columns = self.connection_costs.shape
        if columns != self.m:
            raise InputError(f"there are {self.m} opening costs, but {columns} connection costs per client")
        located = self.geometry
        for what, values, expected in (
            ("site names", self.site_names, self.m),
            ("client names", self.place_names, places),
            ("site coordinates", located.sites if located else None, self.m),
            ("client coordinates", located.places if located else None, places),
        ):
            if values is not None and len(values) != expected:
                raise InputError(f"there are {len(values)} {what}, and there should be {expected}")

    def _check_costs(self) -> None:
        valid = (self.opening_costs >= 0) & (self.opening_costs <= MAX_COST)
        if not valid.all():
            site = int(valid.argmin())
            raise InputError(
                f"the opening cost of site {self.site_name(site)} is {_fault(self.opening_costs[site])}"
            )
        for rows in row_blocks(*self.connection_costs.shape):
            block = self.connection_costs[rows]
            if block.min() >= 0 and block.max() <= MAX_COST:
                continue
            valid = (block >= 0) & ((block <= MAX_COST) | (block == np.inf))
            if not valid.all():
                row, site = divmod(int(valid.argmin()), self.m)
                raise InputError(
                    f"the cost from client {self.place_name(rows.start + row)} to site "
                    f"{self.site_name(site)} is {_fault(block[row, site])}"
                )

    def _check_clients(self) -> None:
        costs = self.connection_costs
        stray = (self.arrivals < 0) | (self.arrivals >= len(costs))
        if stray.any():
            at = int(stray.argmax())
            raise InputError(
                f"arrival {at} is at place {self.arrivals[at]}, but the places are 0 to {len(costs) - 1}"
            )
        allowed = np.concatenate([(costs[rows] < np.inf).sum(axis=1) for rows in row_blocks(*costs.shape)])
        unmet = (self.k < 1) | (self.k > allowed[self.arrivals])
        if unmet.any():
            at = int(unmet.argmax())
            place, k = self.arrivals[at], self.k[at]
            why = "k must be at least 1" if k < 1 else f"it may use only {allowed[place]} of the sites"
            raise InputError(f"client {self.place_name(place)} has k = {k}, but {why}")


def _fault(cost: float) -> str:
    if np.isnan(cost):
        return "NaN, not a number"
    return f"negative ({cost:g})" if cost < 0 else f"too large ({cost:g}; the limit is {MAX_COST:g})"


def _numbers(values: ArrayLike, what: str, dimensions: int) -> Floats:
    """A read-only float array that nobody else can write to."""
    shape = "a list of numbers" if dimensions == 1 else "rows of numbers, all of one length"
    if isinstance(values, np.ndarray) and values.ndim == 2:
        check_size(*values.shape)
    adopt = isinstance(values, np.ndarray) and values.flags.owndata and not values.flags.writeable
    try:
        array = np.array(values, dtype=np.float64, order="C", copy=None if adopt else True)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be {shape}: {error}") from None
    if not array.size:
        raise InputError(f"there are no {what}: an instance needs at least one site and one client")
    if array.ndim != dimensions:
        raise InputError(f"{what} must be {shape}")
    return freeze(array)


def _whole_numbers(values: ArrayLike, what: str) -> Ints:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} must be whole numbers") from None
    if array.dtype.kind == "f":
        whole = (np.abs(array) < 2**53) & (array == np.floor(array))
        if not whole.all():
            raise InputError(f"{what} must be whole numbers, not {array.flat[whole.argmin()]}")
    elif array.dtype.kind not in "iu":
        raise InputError(f"{what} must be whole numbers")
    return freeze(array.astype(np.int64))
