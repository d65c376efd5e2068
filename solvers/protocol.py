"""All that passes between the referee and an online algorithm."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from solvers.arrays import Floats


@dataclass(frozen=True, eq=False)
class Setting:
    """What an algorithm knows before the first client. Draw every random number from `rng`."""

    opening_costs: Floats
    n: int  # the number of clients
    k: int  # the largest k of any client
    site_distances: Floats | None
    rng: np.random.Generator


class Client(NamedTuple):
    """An arriving client, which needs links to `k` distinct open sites."""

    costs: Floats  # to each site; infinity is a forbidden link
    k: int
    place: int  # numbered by first arrival; clients at one place have the same costs


class Decision(NamedTuple):
    """The sites to open now, and the sites to which this client buys a link."""

    open: Iterable[int]
    connect: Iterable[int]


class OnlineAlgorithm(Protocol):
    """A class with this method, built from a `Setting` and any keyword options."""

    def serve(self, client: Client) -> Decision: ...


AlgorithmFactory = Callable[[Setting], OnlineAlgorithm]


class Declined(Exception):
    """Raised by an algorithm that cannot run on this instance. The message is the reason."""
