"""The online algorithms, one to a file."""

from collections.abc import Callable

from solvers.online.cheapest_k import CheapestK
from solvers.online.greedy import Greedy
from solvers.online.ommfl import Ommfl
from solvers.online.onmfl import Onmfl
from solvers.protocol import OnlineAlgorithm

ALGORITHMS: dict[str, Callable[..., OnlineAlgorithm]] = {
    "onmfl": Onmfl,
    "ommfl": Ommfl,
    "greedy": Greedy,
    "cheapest-k": CheapestK,
}
